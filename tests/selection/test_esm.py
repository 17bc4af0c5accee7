import pytest

from selection import Library, MemoryStore, import_records
from selection.records.esm import EsmClient, ServiceError
from tests.support.esm_mock import esm
from tests.support.homes import free_port


@pytest.fixture
def mock():
    with esm() as server:
        yield server


@pytest.fixture
def client(mock, tmp_path):
    return EsmClient(tmp_path, mock.url, pause_s=0, timeout_s=5)


def stations(archives):
    return [path.stem.rpartition(".")[2] for path in archives]


def test_it_takes_usable_rock_from_every_sequence_in_turn(client, mock):
    archives, _ = client.gather(5)
    assert stations(archives) == ["S0", "S2", "S4", "S6", "S5"]
    assert mock.asked[1][2] == {
        "eventid": "Q0",
        "network": "IT",
        "station": "S0",
        "location": "--",
        "channel": "HN?",
        "processing-type": "MP",
        "data-type": "ACC",
        "format": "ascii",
    }
    library, _ = import_records(Library.empty(MemoryStore()), archives)
    assert len(library.records) == 15
    assert {(record.housing, record.vs30_m_s, record.on_rock) for record in library.records} == {
        ("free field", 900, True)
    }


def test_a_second_run_asks_only_for_what_is_missing(client, mock):
    client.gather(2)
    del mock.asked[:]
    client.gather(3)
    assert [query.get("station") for _, _, query, _ in mock.asked] == ["S4"]


def test_the_licence_filter_and_the_token(client, mock):
    client.token = "signed-message"
    archives, left_out = client.gather(2, licence="cc-by")
    assert (stations(archives), "restricted" in str(left_out[0].cause)) == (["S0", "S4"], True)
    assert all(
        method == "POST" and b'name="message"' in body and b"signed-message" in body
        for method, _, _, body in mock.asked
    )


@pytest.mark.parametrize("fault", ["slow", "cut", "dropped", 429, 503])
def test_a_passing_fault_is_tried_again(client, mock, fault):
    client.timeout_s, mock.faults["eventdata"] = 0.4 if fault == "slow" else 5, [fault]
    assert stations(client.gather(1)[0]) == ["S0"]


@pytest.mark.parametrize("status", [204, 403, 404, 413])
def test_a_recording_that_is_not_served_is_passed_over(client, mock, status):
    mock.faults["eventdata"] = [status]
    archives, left_out = client.gather(1)
    assert (stations(archives), len(left_out)) == (["S2"], 1)


def test_too_much_splits_the_query_in_time(client, mock):
    mock.faults["flatfile"] = [413, 413]
    assert len(client.gather(9)[0]) == 6
    assert sum(service == "flatfile" for _, service, _, _ in mock.asked) == 5


def test_an_unknown_field_is_dropped_once_and_then_reported(client, mock):
    mock.faults["flatfile"] = [400, 400]
    with pytest.raises(ServiceError, match="400"):
        client.gather()
    assert ["min-vs30" in query for _, _, query, _ in mock.asked] == [True, False]


def test_nothing_found(client, mock):
    mock.faults["flatfile"] = [204]
    assert client.gather() == ([], [])


def test_it_gives_up_on_a_broken_service_and_keeps_no_half_file(client, mock, tmp_path):
    mock.faults["eventdata"] = ["cut"] * 99
    with pytest.raises(ServiceError, match="cut off"):
        client.gather()
    assert (len(mock.asked), list(tmp_path.glob("*.zip"))) == (10, [])
    with pytest.raises(ServiceError, match="cannot be reached"):
        EsmClient(tmp_path / "other", f"http://127.0.0.1:{free_port()}/", pause_s=0).gather()
