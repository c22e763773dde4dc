from benchmarks.gps.generated import generated
from benchmarks.gps.real import couriers, speed
from benchmarks.gps.scale import folder, large
from benchmarks.harness import run_parts

run_parts(generated=generated, couriers=couriers, speed=speed, large=large, folder=folder)
