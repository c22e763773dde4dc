"""Where does the method come from?"""

from dashboard.panels.paper import experiment, worked_example
from dashboard.widgets import show

show.answer(
    "The method plans on a range of times per leg, and picks the tour you would regret least."
)
show.note(
    "Groß, Geisinger, Ehmke and Mattfeld (2016), Interval travel times for more reliable routing "
    "in city logistics. Everything here is computed as you watch, and needs none of your data."
)
show.tabs(
    "case-tabs",
    {"The experiment (Table 3)": experiment, "The worked example (Tables 1 and 2)": worked_example},
)
show.next_step("overview", "Back to your own plan")
