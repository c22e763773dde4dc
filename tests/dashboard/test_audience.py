import pytest

from dashboard.audience import Audience, judge

OWN = {"stated": "no", "address": "127.0.0.1", "port": 8501, "has_sign_in": False}
DIRECT = {"host": "localhost:8501", "origin": "http://localhost:8501"}


@pytest.mark.parametrize(
    ("server", "headers", "expected"),
    [
        ({}, {}, Audience.OWN),
        ({"stated": None}, {}, Audience.IN_DOUBT),
        ({}, {"origin": "https://planner.example.com"}, Audience.IN_DOUBT),
        ({}, {"host": "localhost:9000", "origin": "http://localhost:9000"}, Audience.IN_DOUBT),
        ({}, {"host": ""}, Audience.IN_DOUBT),
        ({"stated": "yes"}, {}, Audience.SHARED),
        ({"address": "0.0.0.0"}, {}, Audience.SHARED),
        ({"address": None}, {}, Audience.SHARED),
        ({"has_sign_in": True}, {}, Audience.SHARED),
        ({}, {"host": "planner.example.com"}, Audience.SHARED),
        ({}, {"authorization": "Basic"}, Audience.SHARED),
        ({}, {"x-forwarded-for": "127.0.0.1"}, Audience.SHARED),
    ],
)
def test_a_machine_is_the_visitors_own_only_if_nothing_says_otherwise(server, headers, expected):
    assert judge(**OWN | server, headers=DIRECT | headers) is expected
