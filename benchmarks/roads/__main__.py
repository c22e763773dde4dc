from benchmarks.harness import run_parts
from benchmarks.roads.addresses import print_accuracy, print_speed
from benchmarks.roads.tables import agreement, large, speed

run_parts(
    agreement=agreement,
    speed=speed,
    large=large,
    addresses=print_accuracy,
    address_speed=print_speed,
)
