import type { VNode } from 'preact';
import type { Catalog } from '../api/catalog.ts';
import { formatCount } from '../widgets/format.ts';
import { BOX_WIDTH, type Box, FIELD_HEIGHT, HEAD_HEIGHT, layOutDiagram } from './diagram-layout.ts';

/** SVG text neither wraps nor clips. */
function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

function BundleBox({ box: { name, fields, hiddenCount, x, y, height }, href }: { box: Box; href: string }): VNode {
  const lineY = (index: number): number => y + HEAD_HEIGHT + (index + 0.5) * FIELD_HEIGHT;
  return (
    <a href={href} aria-label={name}>
      <rect x={x} y={y} width={BOX_WIDTH} height={height} rx={8} />
      <path d={`M${x} ${y + HEAD_HEIGHT - 2}h${BOX_WIDTH}`} />
      <text class="title" x={x + 12} y={y + HEAD_HEIGHT / 2}>
        {shorten(name, 24)}
      </text>
      {fields.map(({ Name, Type }, index) => (
        <g key={Name}>
          <text x={x + 12} y={lineY(index)}>
            {shorten(Name, 24 - Type.length)}
          </text>
          <text class="type" x={x + BOX_WIDTH - 12} y={lineY(index)}>
            {Type}
          </text>
        </g>
      ))}
      {hiddenCount > 0 && (
        <text class="type" x={x + BOX_WIDTH - 12} y={lineY(fields.length)}>
          and {hiddenCount} more
        </text>
      )}
    </a>
  );
}

export function Diagram({ catalog, linkOf }: { catalog: Catalog; linkOf: (bundle: string) => string }): VNode {
  const { boxes, edges, width, height } = layOutDiagram(catalog);
  return (
    <>
      <div class="bar">
        <h1>Diagram</h1>
        <span class="muted">
          {formatCount(boxes.length, 'bundle')},{' '}
          {edges.length > 0
            ? formatCount(edges.length, 'relationship')
            : 'no relationships: CREATE RELATIONSHIP adds one'}
        </span>
      </div>
      <div class="diagram card">
        <svg width={width} height={height} aria-label="Bundles and their relationships">
          <marker id="arrow" viewBox="0 0 8 8" refX={8} refY={4} markerWidth={6} markerHeight={6} orient="auto">
            <path d="M0 0 8 4 0 8z" />
          </marker>
          {edges.map(({ relationship: { RelationshipName, RelationshipType, SourceBundle }, path, labelX, labelY }) => (
            <g key={`${SourceBundle}.${RelationshipName}`} class="edge">
              <path d={path} marker-end="url(#arrow)" />
              <text x={labelX} y={labelY - 7}>
                {shorten(RelationshipName, 16)}
              </text>
              <text x={labelX} y={labelY + 8}>
                {RelationshipType}
              </text>
            </g>
          ))}
          {boxes.map((box) => (
            <BundleBox key={box.name} box={box} href={linkOf(box.name)} />
          ))}
        </svg>
      </div>
    </>
  );
}
