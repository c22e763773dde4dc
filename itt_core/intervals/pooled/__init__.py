"""One model of all drives at once: distance, place, direction, hour and weekday.

A drive takes its leg's median at that hour, moved by a draw from one common `Shape`, which is
stretched by the leg's own spread below and above the median. The median and the two spreads are
each a `Surface` over legs and the hours of the week.
"""
