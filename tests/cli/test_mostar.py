"""A real distributor's files as they were saved, with each plan checked against those files."""

import pandas as pd
import pytest


@pytest.mark.parametrize("place", range(11))
def test_each_day_gets_a_plan_that_breaks_no_rule(itt, shared_data, place):
    folder = shared_data / "mostar"
    files = {
        "stops": folder / "customers.xls",
        "depot": folder / "depot.csv",
        "fleet": folder / "vehicles.csv",
        "barred": folder / "barred-vehicles.csv",
    }
    day, orders = list(pd.read_excel(files["stops"], engine="calamine").groupby("ROUTE_ID"))[place]
    orders = orders.set_index(orders["CUSTOMER_CODE"].astype(str))
    vehicles = pd.read_csv(files["fleet"], index_col="VEHICLE_CODE")
    barred = set(pd.read_csv(files["barred"], dtype=str).iloc[:, [0, 2, 3]].itertuples(index=False))

    flags = [f"--{flag}={path}" for flag, path in files.items()]
    quick = ("--speed", 50, "--strategy", "mean", "--work", 0.2, "--json")
    plan = itt("plan", *flags, "--date", day, *quick)

    assert (plan["violations"], len(plan["unserved"])) == ([], 0)
    assert sorted(stop for route in plan["routes"] for stop in route["stops"]) == sorted(
        orders.index
    )
    assert len({route["vehicle"] for route in plan["routes"]}) == len(plan["routes"])
    for route in plan["routes"]:
        vehicle, served = vehicles.loc[route["vehicle"]], orders.loc[route["stops"]]
        for load in ("TOTAL_WEIGHT_KG", "TOTAL_VOLUME_M3"):
            assert served[load].sum() <= vehicle[f"VEHICLE_{load}"] + 1e-6
        assert route["leaves"] >= vehicle["VEHICLE_AVAILABLE_TIME_FROM_MIN"]
        assert route["back"] <= vehicle["VEHICLE_AVAILABLE_TIME_TO_MIN"]
        assert barred.isdisjoint((str(day), stop, route["vehicle"]) for stop in route["stops"])
        starts = pd.Series([visit["start"] for visit in route["visits"]], served.index)
        window = (served[f"CUSTOMER_TIME_WINDOW_{end}_MIN"] for end in ("FROM", "TO"))
        assert starts.round(3).between(*window).all()
