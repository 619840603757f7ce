import { type Design, HEADER_WORDS } from '../../../compiler/designs/design';
import type { Medium } from '../../../compiler/ir/kinds';
import { handlerTable } from '../../analyses/handlers';
import type { Filter } from '../../display/filter';
import { Stream } from '../../engine/random';
import { WORD_BYTES } from '../../model/addresses';
import { take, takeAll } from '../../schema/consumption';
import { isApplication } from '../../workloads/application-schema';
import { steadyWindow } from '../../workloads/messaging-patterns';
import { BUS_KEYS } from '../buses';
import { cacheShape } from '../controller-keys';
import { enginesPart } from '../engines';
import { fabricPart, REORDER_KEYS } from '../networks';
import { type Context, definePart, type Facts, type PartSettings, runsOn } from '../part';
import { PROCESSOR_KEYS, processorsPart, Status } from '../processors';
import { InterfaceDevice, InterfaceNetwork } from './adapters';
import { interfaceChecks } from './checks/scenario-checks';
import { designRequests } from './designs/presets';
import { refusalOfDesign } from './designs/refusals';
import { INTERFACE_FIELDS } from './fields';
import { busBlockBytes, DEFAULT_INTERFACE, INTERFACE_KEYS, type InterfaceConfig } from './keys';
import { Messaging } from './messaging';
import { messagingConflicts } from './messaging-conflicts';
import { type InterfaceResults, messagingResult } from './messaging-result';
import { AGENTS_PER_NODE } from './node/bus-agents';
import type { NodeConfig } from './node/context';
import { messagingSummary, messagingTables } from './report';
import { usedSettings } from './used-settings';
import { packetItems, queuesView } from './view';

const KEYS = [INTERFACE_KEYS, BUS_KEYS, PROCESSOR_KEYS, REORDER_KEYS] as const;

type InterfaceSettings = PartSettings<typeof KEYS>;

/** Whether the directory protocol's messages go through the interfaces. */
function carriesProtocol(
  { machine }: InterfaceSettings,
  { timed, workload, medium }: Facts & { medium: Medium },
): boolean {
  return machine.ni !== undefined && timed && medium === 'network' && workload.sharesMemory;
}

function carriesWorkload({ workload, hasMessageDevice }: Facts): boolean {
  return workload.sendsMessages && !hasMessageDevice;
}

/** Each node's bus, network interface and messaging software. */
export const interfacesPart = definePart({
  keys: KEYS,
  fields: INTERFACE_FIELDS,
  conflicts: messagingConflicts,
  usesBusProtocol: (settings, facts) => carriesWorkload(facts) || carriesProtocol(settings, facts),

  designs(settings, facts) {
    const { ni = DEFAULT_INTERFACE } = settings.machine;
    const blockBytes = busBlockBytes(settings.machine);
    if (!facts.timed || !(carriesWorkload(facts) || carriesProtocol(settings, facts))) return [];
    const refusal = (design: Design): string | undefined =>
      ni.design && refusalOfDesign(design, ni);
    return designRequests(ni, blockBytes, facts.workload.isLocal).map((request) => ({
      ...request,
      refusal,
    }));
  },
  build(context, settings) {
    const { machine, workload } = settings;
    const fabric = context.find(fabricPart)?.fabric;
    const isUnderProtocol = carriesProtocol(settings, context);
    if (fabric === undefined) return undefined;
    if (!isUnderProtocol && !carriesWorkload(context))
      return context.explain(whyUnused(context, machine.ni !== undefined));

    const ni = usedSettings(context, machine.ni ?? DEFAULT_INTERFACE);
    if (ni.design !== undefined) take(settings, 'constants');
    const processors = context.require(processorsPart);
    const engines = context.find(enginesPart);
    const format = {
      processes: ni.processes,
      fragmentBytes: ni.messageBytes - HEADER_WORDS * WORD_BYTES,
    };
    const messaging: Messaging = new Messaging({
      state: context.state,
      scheduler: context.scheduler,
      fabric,
      machine: nodeConfig(context, machine, ni),
      ni,
      designs: context.designs,
      isSteppable: context.isRewindable,
      busProtocol: context.generate(context.busProtocol(), AGENTS_PER_NODE * context.nodes),
      random: ni.replacementRate > 0 ? context.random(Stream.Interface) : undefined,
      window: steadyWindow(workload, format),
      isLocal: context.workload.isLocal,
      keepsMessages: isApplication(workload),
      carriesProtocol: isUnderProtocol,
      released: (node) => device.release(node),
      carried: (message) => engines?.receive(message),
    });
    const device = new InterfaceDevice(messaging, processors);
    processors.device = device;
    processors.threads.takeStolenCycles = (node): number =>
      messaging.layers.at(node)?.takeStolenCycles() ?? 0;
    if (engines && isUnderProtocol)
      engines.network = new InterfaceNetwork(context.memory, messaging);
    context.wiring.messageFormat = format;

    const blame = context.spanOf(machine.ni ? ['machine', 'ni'] : ['workload'], 'key');
    return {
      messaging,
      blame,
      innerMemory: messaging.context.memory,
      jam: () =>
        ni.design === undefined
          ? undefined
          : messaging.jamBefore(
              processors.threads.all
                .filter(({ status }) => isUnderProtocol || status === Status.Messaging)
                .map(({ node }) => node),
            ),
      views: {
        queues: (filter: Filter) => queuesView(messaging, blame, filter),
        network: (filter: Filter) => packetItems(messaging, blame, filter),
      },
      result: (runCycles: number): InterfaceResults => ({
        messaging: messagingResult(messaging, runCycles),
      }),
    };
  },

  report: ({ messaging }: InterfaceResults, details) => ({
    opening: messaging ? [messagingSummary(messaging)] : [],
    closing: messaging
      ? [
          messagingTables(messaging, details),
          details && messaging.handlers ? handlerTable(messaging.handlers) : [],
        ]
      : [],
  }),

  checks: ({ machine: { ni } }, facts) =>
    (ni && !facts.workload.fixesOrder) || carriesWorkload(facts)
      ? interfaceChecks(ni ?? DEFAULT_INTERFACE, facts.compileDesign)
      : new Map<string, never>(),
});

function whyUnused(context: Context, isWritten: boolean): string {
  if (!isWritten) return 'this machine has no network interface';
  return `the workload sends no messages, and ${context.workload.sharesMemory ? runsOn(context) : 'shares no memory'}`;
}

function nodeConfig(
  context: Context,
  machine: InterfaceSettings['machine'],
  ni: InterfaceConfig,
): NodeConfig {
  const { nodes, pageBytes } = context;
  const blockBytes = busBlockBytes(machine);
  context.ignored(machine.ioBus, `machine.ni.bus is ${ni.bus}`);
  return {
    nodes,
    blockBytes,
    pageBytes,
    clockMHz: machine.clockMHz,
    cache: {
      ...cacheShape({ cache: machine.cache, blockBytes }),
      ...take(machine.cache, 'hitCycles', 'missCycles', 'supplyCycles'),
    },
    memory: take(machine.memory, 'latencyCycles'),
    bus: takeAll(machine.bus),
    ioBus: ni.bus === 'io' ? takeAll(machine.ioBus) : undefined,
  };
}
