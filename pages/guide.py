"""How to use the app, on one page."""

import streamlit as st

from facloc.ui.frame import page

STEPS = """
### Getting a plan
1. **Start** from the nearest example in the *Gallery*, from a drawing on *Draw*, or from a spreadsheet on
   *Import & share*.
2. **Say what you are placing** on the *Plan* page. A machine trades with many others. A fire station or a warehouse
   serves only the points given to it.
3. **Fill in the tables.** Double-click a cell to change it, use an empty row to add one, or paste from a
   spreadsheet. To delete a row, tick it at the left and press Delete.
4. **Read the answer.** A small scenario is solved after every edit; a large one has a Solve button.
5. **Test it** on *What if*, *Uncertainty*, *Distance*, *How many* and *Compare*.
6. **Hand it over** with the Report button under the picture.

### Your data
The server stores nothing. This browser keeps your latest work, and offers it back after a reload. To keep it for
good or give it to someone, download the scenario or copy a link.
"""
WORDS = """
### What the words mean
| On screen | Meaning |
|---|---|
| Cost | Traffic × distance, added up, plus any fixed costs. With trips per day and metres, it is metres a day. |
| Proven best | No plan within your rules is cheaper, to one part in a million (one in 10,000 for straight lines). |
| Not proven | The best plan found in the time allowed. Where it is known, you are told the most it could lose. |
| Allowed area | Where a new facility may stand, whole. It holds one unless you say more. |
| Give or take (±) | How far off a number may be. The number itself is the most likely value. |
| Cautious plan | The one with the lowest worst case, inside what is certainly allowed. |
| Stays at, or pinned | A facility that keeps its place while the rest are planned around it. |

### What it does not do
Distances do not detour around walls or machines. On a map they are straight lines, unless you bring a table of road
distances. Two machines in one area are not kept apart, but you are told if they overlap. Walls and no-go zones act only
through *Propose areas*.

The model is from J. Fathali and A. Jamalian, *Locating Multiple Facilities in Convex Sets with Fuzzy Data and Block
Norms* (2012).
"""

with page("guide"):
    steps, words = st.columns(2, gap="large")
    steps.markdown(STEPS)
    words.markdown(WORDS)
