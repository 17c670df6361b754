"""How to use the app, on one page."""

import streamlit as st

from facloc.ui.frame import page

JOBS = """
### What do you want to do?
**Place machines on a floor.** Under *Start*, bring a DXF drawing or a picture, or take an empty hall. Draw each
*Machine* that is there and each *New machine*, and any *Wall*, *Door* or *Aisle*. List the traffic under *Flows*.

**Rearrange a shop.** Bring the machines and their from-to chart from a spreadsheet, and let some or all of them move.
*Explore* shows how much of the saving the first few moves bring.

**Site stations.** Bring the places to serve, choose *Most within reach*, and give the reach in km or minutes. Under
*Distance*, fetch or upload the roads.

**Choose how many depots.** Bring the towns and their demand. Under *Options*, tick *Money* and give the rate and the
fixed cost. *Explore* then prices each number of depots.

**Allow for rough numbers.** *Explore* gives the range of the cost, a cautious plan, and the paper's fuzzy method.

### On the Plan page
- The plan follows every edit, and the search goes on by itself until the plan is proven or the time is up.
- Drag an orange machine to see what another place would cost. *What if* has the next best plans.
- Double-click a cell to change it, or paste from a spreadsheet. To delete a row, tick it and press Delete.
- *Options* adds the columns for turning, capacities, money and more.
- In the picture, Enter selects the next thing, the arrow keys move it, R turns it and Delete removes it.
"""
WORDS = """
### What the words mean
| On screen | Meaning |
|---|---|
| Cost | Traffic × distance, added up, plus fixed costs and costs of moving. With a rate, it is money. |
| Proven best | No plan within your rules is cheaper, to one part in a million (one in 10,000 for straight lines). |
| Not proven | It keeps every rule. The percentage is the most that another plan could save; often none does. |
| Clearance | The gap kept around a machine that is placed. What stays where it is need not keep it. |
| Today | Where things stand now. The saving is counted against that. |
| Allowed area | Where a new facility may stand, whole. It holds one unless you say more. |
| Give or take (±) | How far off a number may be. The number itself is the most likely value. |
| Pinned | It keeps its place while the rest are planned around it. |

### How it measures
Trips run from centre to centre. They can go around walls, but not around machines. Roads know one-way streets and
speed limits, but not turn bans or traffic. On a map, straight lines are great circles.

### Your data
The server stores nothing. This browser keeps your latest work, and offers it back after a reload. To keep it for
good or give it to someone, use *Share*.

The model is from J. Fathali and A. Jamalian, *Locating Multiple Facilities in Convex Sets with Fuzzy Data and Block
Norms* (2012). Its two examples are under *Start*.
"""

with page("guide"):
    jobs, words = st.columns(2, gap="large")
    jobs.markdown(JOBS)
    words.markdown(WORDS)
