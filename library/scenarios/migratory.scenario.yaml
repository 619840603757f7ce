# Blocks that move from node to node under a lock, each read and then written.
protocol: stache
machine:
  nodes: 8
workload:
  kind: migratory
  rounds: 50
expect:
  # Stache fetches a copy to read, and then has to ask again to write.
  messages.byType.UPGRADE_REQUEST: 2800 # 7 remote nodes × 8 blocks × 50 rounds
