# 16 nodes with 1 MiB direct-mapped caches, 120-cycle memory and a 40-cycle network.
#
# Table 4.2 of Mukherjee's thesis, "Design and Evaluation of Network Interfaces for System Area
# Networks", at 1 GHz. Every key keeps its default, so this file sets none. A machine of your own
# is a file like this one, holding any of the keys under `machine`.
