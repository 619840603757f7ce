# 16 nodes with 1 MiB direct-mapped caches, 120-cycle memory and a 40-cycle network.
#
# The values are from Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks",
# Table 4.2, at 1 GHz. They are the defaults, so this file sets no key. A machine of your own is a file
# like this one, holding any of the keys that a scenario can have under `machine`.
