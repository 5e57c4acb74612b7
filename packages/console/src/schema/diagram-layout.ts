/** Places bundles in columns, each to the right of its parents, and joins their keys with curves. */
import { type Catalog, type Field, fieldsOf, type Relationship, relationshipsOf } from '../api/catalog.ts';

export const BOX_WIDTH = 220;
export const HEAD_HEIGHT = 32;
export const FIELD_HEIGHT = 22;
const COLUMN_GAP = 130;
const MARGIN = 24;
const LOOP_WIDTH = 60;
const PLAIN_FIELDS_MAX = 10;
const UNRELATED_COLUMNS = 3;

export interface Box {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly hiddenCount: number;
  readonly x: number;
  readonly y: number;
  readonly height: number;
}

interface Edge {
  readonly relationship: Relationship;
  readonly path: string;
  readonly labelX: number;
  readonly labelY: number;
}

/** Each bundle is visited once, so a cycle of relationships ends. */
function columnOf(name: string, links: readonly Relationship[], known: Map<string, number>): number {
  if (!known.has(name)) {
    known.set(name, -1);
    const parents = links.filter((link) => link.DestinationBundle === name);
    known.set(name, 1 + Math.max(-1, ...parents.map((link) => columnOf(link.SourceBundle, links, known))));
  }
  return known.get(name) ?? 0;
}

/** `DocumentID` has no line of its own, and joins at the head. */
function heightOf({ fields, y }: Box, fieldName: string): number {
  const index = fields.findIndex(({ Name }) => Name === fieldName);
  return y + (index < 0 ? HEAD_HEIGHT / 2 : HEAD_HEIGHT + (index + 0.5) * FIELD_HEIGHT);
}

function edgeOf(relationship: Relationship, source: Box, destination: Box): Edge {
  const [x1, y1] = [source.x + BOX_WIDTH, heightOf(source, relationship.SourceField)];
  const y2 = heightOf(destination, relationship.DestinationField);
  const isForward = destination.x > source.x;
  const x2 = isForward ? destination.x : destination.x + BOX_WIDTH;
  const bend = isForward ? x2 - COLUMN_GAP / 2 : x1 + LOOP_WIDTH;
  const path = `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}`;
  // A label sits on a steep curve, and above a flat one, which it would hide.
  return {
    relationship,
    path,
    labelX: bend,
    labelY: Math.abs(y1 - y2) > 2 * FIELD_HEIGHT ? (y1 + y2) / 2 : Math.min(y1, y2) - FIELD_HEIGHT + 4,
  };
}

export function layOutDiagram(catalog: Catalog): { boxes: Box[]; edges: Edge[]; width: number; height: number } {
  // The user may have no right to see one end.
  const names = new Set(catalog.bundles.map(({ Name }) => Name));
  const links = relationshipsOf(catalog).filter((link) => names.has(link.DestinationBundle));
  const keysOf = (name: string): string[] => [
    ...links.filter((link) => link.SourceBundle === name).map((link) => link.SourceField),
    ...links.filter((link) => link.DestinationBundle === name).map((link) => link.DestinationField),
  ];
  const columns = new Map<string, number>();
  const bottoms: number[] = Array(Math.max(names.size, UNRELATED_COLUMNS)).fill(MARGIN);
  const boxes = new Map<string, Box>();
  for (const bundle of catalog.bundles.toSorted(
    (left, right) => keysOf(right.Name).length - keysOf(left.Name).length,
  )) {
    const keys = keysOf(bundle.Name);
    const fields = fieldsOf(bundle).filter(({ Name }, index) => index < PLAIN_FIELDS_MAX || keys.includes(Name));
    const hiddenCount = fieldsOf(bundle).length - fields.length;
    const height = HEAD_HEIGHT + (fields.length + Math.sign(hiddenCount)) * FIELD_HEIGHT + 4;
    const column =
      keys.length > 0
        ? columnOf(bundle.Name, links, columns)
        : bottoms.indexOf(Math.min(...bottoms.slice(0, UNRELATED_COLUMNS)));
    boxes.set(bundle.Name, {
      name: bundle.Name,
      fields,
      hiddenCount,
      height,
      x: MARGIN + column * (BOX_WIDTH + COLUMN_GAP),
      y: bottoms[column],
    });
    bottoms[column] += height + MARGIN;
  }
  const edges = links.flatMap((link) => {
    const [source, destination] = [boxes.get(link.SourceBundle), boxes.get(link.DestinationBundle)];
    return source && destination ? [edgeOf(link, source, destination)] : [];
  });
  const rightEdges = [
    ...[...boxes.values()].map(({ x }) => x + BOX_WIDTH),
    ...edges.map(({ labelX }) => labelX + MARGIN),
  ];
  return {
    boxes: [...boxes.values()],
    edges,
    width: Math.max(0, ...rightEdges) + MARGIN,
    height: Math.max(...bottoms),
  };
}
