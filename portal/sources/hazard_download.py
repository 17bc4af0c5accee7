"""The published copies of Allegato B, accepted only if they are byte for byte the known ones."""

from collections.abc import Callable
from urllib.parse import urlsplit

import requests
from django.conf import settings

from selection.messages import Text, text
from selection.store import sha256

KNOWN_COPIES = {
    "8e267d702452a81662d023ac0523f2cb67142fdeeac774c535c48db995e769af",
    "9468fdce270dee67df1aefa8060e7f08fd467b314714490ddc351edf2a07aa22",
}
_TIMEOUTS_S = (3, 5)
_MAX_BYTES = 10_000_000


def download_grid(tell: Callable[[Text], None]) -> bytes | None:
    for url in [] if settings.OFFLINE else settings.HAZARD_URLS:
        host = urlsplit(url).netloc
        try:
            with requests.get(url, timeout=_TIMEOUTS_S, stream=True) as response:
                response.raise_for_status()
                data = b""
                for chunk in response.iter_content(1 << 20):
                    data += chunk
                    if len(data) > _MAX_BYTES:
                        break
        except requests.RequestException as error:
            tell(text("No hazard grid from {host}: {cause}.", host=host, cause=type(error).__name__))
            continue
        if sha256(data) in KNOWN_COPIES:
            return data
        tell(text("The hazard grid from {host} has the wrong SHA-256, and was not used.", host=host))
    return None
