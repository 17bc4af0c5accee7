import pytest
from django.utils import translation


@pytest.fixture(autouse=True)
def _database_and_english(db):
    with translation.override("en"):
        yield


@pytest.fixture
def site(client):
    def ask(status=200, **query):
        response = client.get("/api/v1/site", {"tr": 475} | query if "limit_state" not in query else query)
        assert response.status_code == status, response.content
        return response.json()

    return ask
