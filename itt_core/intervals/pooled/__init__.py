"""One model of all drives at once: distance, place, direction, hour and weekday.

A drive takes its leg's median at that hour, moved by a draw from a shape, which is stretched by
the leg's spread below and above the median. The median, the spread and its skew are each a surface
over legs and the hours of the week. Most legs share one shape; see `Shapes` for the others.
"""
