"""The portal's settings in a scratch home, with no download and no worker."""

import atexit
import os
import shutil
import tempfile

_home = tempfile.mkdtemp(prefix="mesozone-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
if data := os.environ.pop("MESOZONE_DATA", None):
    os.environ["MESOZONE_TEST_DATA"] = os.path.abspath(data)  # noqa: PTH100
for name in [name for name in os.environ if name.startswith("MESOZONE_") and not name.startswith("MESOZONE_TEST_")]:
    del os.environ[name]
os.environ.pop("REDIS_URL", None)
os.environ.update(
    MESOZONE_HOME=_home, MESOZONE_OFFLINE="1", DATABASE_URL=os.environ.get("MESOZONE_TEST_DATABASE_URL", "")
)

from portal.settings import *  # noqa: E402, F403

JOBS_RUN_INLINE = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
