# The bandwidth of each of the seven network interfaces in Mukherjee's thesis.
#
# The model's software costs were fitted to the published figures for ni2w and cni32qm, and the cost of
# starting a DMA to those for udma. The other rows are predictions.
machine: { nodes: 2 }
workload: { kind: stream }
sweep:
  interface:
    ni2w: { machine.ni.preset: ni2w }
    udma: { machine.ni.preset: udma }
    block-buffer: { machine.ni.preset: block-buffer }
    cni0qm: { machine.ni.preset: cni0qm }
    memory-channel: { machine.ni.preset: memory-channel }
    cni512q: { machine.ni.preset: cni512q }
    cni32qm: { machine.ni.preset: cni32qm }
    throttled: { machine.ni: { preset: cni32qm, send: { throttle: true } } }
  workload.payloadBytes: [8, 64, 256, 4096]
published:
  source: Mukherjee, "Design and Evaluation of Network Interfaces for System Area Networks", Table 5.3
  claim: cni32qm has the most bandwidth, once its sender is throttled.
  values:
    messaging.bandwidthMBps:
      - [17, 54, 63, 69] # ni2w
      - [7, 42, 78, 109] # udma
      - [26, 154, 234, 298] # block-buffer
      - [29, 119, 191, 221] # cni0qm
      - [27, 119, 191, 221] # memory-channel
      - [28, 134, 209, 259] # cni512q
      - [36, 120, 189, 209] # cni32qm
      - [36, 158, 272, 351] # throttled
