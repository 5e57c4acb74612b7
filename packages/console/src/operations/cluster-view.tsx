/** The services and each storage node's share of the partitions, read again every second. */
import { quoted } from '@syndrdb/syndrql/text';
import type { VNode } from 'preact';
import type { Api } from '../api/api.ts';
import { useAction } from '../widgets/action.tsx';
import { formatCount } from '../widgets/format.ts';
import { List } from '../widgets/list.tsx';
import { Loaded, useLoad } from '../widgets/load.tsx';
import { State } from '../widgets/state.tsx';

const POLL_MS = 1000;
const PARTITIONS = 256;

interface Member {
  readonly service: string;
  readonly node: string;
  readonly state: string;
  readonly partitions?: number | null;
  readonly documents?: number | null;
  readonly lag?: number | null;
}

function StorageNode({
  member: { node, state, partitions, documents, lag },
  onDrain,
}: {
  member: Member;
  onDrain?: () => void;
}): VNode {
  return (
    <li class="node card" aria-label={node}>
      <div class="bar">
        <code class="grow">{node}</code>
        <State name={state} />
      </div>
      <div>
        <strong class="large">{partitions ?? 0}</strong> of {PARTITIONS} partitions
      </div>
      <span class="meter">
        <span style={{ width: `${(100 * (partitions ?? 0)) / PARTITIONS}%` }} />
      </span>
      <div class="bar">
        <span class="muted grow">
          {state === 'down'
            ? 'No heartbeat'
            : `${formatCount(documents ?? 0, 'document')} · lag ${formatCount(lag ?? 0)}`}
        </span>
        {onDrain && (
          <button type="button" disabled={state.startsWith('drain')} onClick={onDrain}>
            Drain
          </button>
        )}
      </div>
    </li>
  );
}

function summarize(members: readonly Member[]): string {
  const downCount = members.filter(({ state }) => state === 'down').length;
  const isMoving = members.some(({ state }) => state === 'receiving' || state === 'draining');
  const health = downCount > 0 ? `${formatCount(downCount, 'service')} down` : 'Every service is up';
  return isMoving ? `${health}, and partitions are moving` : health;
}

export function ClusterView({ api }: { api: Api }): VNode {
  const cluster = useLoad((signal) => api.result<Member[]>('SHOW CLUSTER', signal), [api], POLL_MS);
  const { ask, status } = useAction(api, cluster.reload);
  const drain = (node: string): void =>
    ask({
      title: `Drain ${node}?`,
      verb: 'Drain',
      body: (
        <p>
          Its partitions move to the other nodes while reads and writes go on. It then stays empty until it is
          restarted.
        </p>
      ),
      statement: () => `DRAIN NODE ${quoted(node, '"')}`,
    });
  return (
    <section class="page">
      <div class="bar">
        <h1>Cluster</h1>
        <span class="muted grow" role="status">
          {cluster.value && !cluster.error && summarize(cluster.value)}
        </span>
        <span class="muted">Updates every second</span>
      </div>
      {status}
      <Loaded load={cluster}>
        {(members) => {
          const nodes = members.filter(({ service }) => service === 'storage-node');
          return (
            <>
              <h2>Storage nodes</h2>
              <ul class="nodes" aria-label="Storage nodes">
                {nodes.map((member) => (
                  <StorageNode
                    key={member.node}
                    member={member}
                    onDrain={nodes.length > 1 ? () => drain(member.node) : undefined}
                  />
                ))}
              </ul>
              <h2>Services</h2>
              <List
                label="Services"
                items={members.filter((member) => !nodes.includes(member))}
                keyOf={({ service, node }) => `${service} ${node}`}
                columns={{
                  Service: ({ service }) => service,
                  Node: ({ node }) => <code>{node}</code>,
                  State: ({ state }) => <State name={state} />,
                }}
              />
            </>
          );
        }}
      </Loaded>
    </section>
  );
}
