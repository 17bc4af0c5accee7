from string import Formatter

from tests.support import messages


def placeholders(template):
    return sorted((name, spec) for _, name, spec, _ in Formatter().parse(template) if name)


def test_every_message_has_its_italian_with_the_same_values():
    catalogue = messages.in_catalogue()
    assert set(catalogue) == messages.in_source()
    for english, italian in catalogue.items():
        assert italian
        assert placeholders(italian) == placeholders(english), english


def test_pages_follow_the_browser_until_the_switch_is_used(client):
    italian = {"Accept-Language": "it-IT,it;q=0.9"}
    assert "Metodo e limiti" in client.get("/method/", headers=italian).content.decode()
    client.get("/method/?lang=en", headers=italian)
    assert "Method and limits" in client.get("/method/", headers=italian).content.decode()


def test_errors_are_translated(site):
    assert "in mare o all'estero" in site(400, lon=10, lat=43.7, lang="it")["detail"]
