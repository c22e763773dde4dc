from threadpoolctl import threadpool_info, threadpool_limits

from itt_core.intervals.pooled.threads import one_thread


def fewest_threads():
    return min(each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas")


def test_the_limit_lasts_until_the_last_of_two_fits_ends():
    with threadpool_limits(2, "blas"):
        with one_thread:
            with one_thread:
                assert fewest_threads() == 1
            assert fewest_threads() == 1
        assert fewest_threads() == 2
