/** What EXPLAIN answers, drawn as a tree. */
import { isJsonArray, isJsonObject, type Json, type JsonObject, printJson } from '@syndrdb/model';
import { type Paint, printable } from './text.ts';

const IN_HEADING = ['NodeType', 'BundleName', 'Cost', 'EstimatedRows', 'ActualRows', 'ActualTimeMs', 'RunsOn'];

const isNode = (json: Json): json is JsonObject => isJsonObject(json) && json.has('NodeType');
const nodesIn = (json: Json): JsonObject[] => (isJsonArray(json) ? json : [json]).filter(isNode);

function textOf(json: Json): string {
  if (isJsonArray(json)) return json.map(textOf).join(', ');
  return isJsonObject(json)
    ? [...json.values()].map(textOf).join(' ')
    : typeof json === 'string'
      ? json
      : printJson(json);
}

function linesOf(node: JsonObject, paint: Paint): string[] {
  const [type, bundle, cost, rows, actualRows, actualMs, place] = IN_HEADING.map((key) => node.get(key));
  const name = printable(`${String(type).replace(/Node$/, '')}${bundle ? ` on ${bundle}` : ''}`);
  const actual = actualRows === undefined ? '' : `; actual rows ${actualRows}, ${actualMs} ms`;
  const notes = [cost !== undefined && `cost ${cost}, rows ${rows}${actual}`, place].filter((note) => note);
  const heading = `${paint('bold', name)}  ${paint('dim', `(${notes.join('; ')})`)}`;
  const children = [...node.values()].flatMap(nodesIn);
  const details = [...node]
    .filter(([key, value]) => !IN_HEADING.includes(key) && nodesIn(value).length === 0 && textOf(value) !== '')
    .map(([key, value]) => `${children.length > 0 ? '│' : ' '}  ${printable(`${key}: ${textOf(value)}`)}`);
  const branches = children.flatMap((child, index) => {
    const [joint, stem] = index === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return linesOf(child, paint).map((line, at) => (at === 0 ? joint : stem) + line);
  });
  return [heading, ...details, ...branches];
}

export function drawPlan(plan: JsonObject, paint: Paint): string {
  const lines = [...plan.values()].flatMap(nodesIn).flatMap((root) => linesOf(root, paint));
  const total = plan.has('ExecutionTimeMs') ? [`Execution time: ${plan.get('ExecutionTimeMs')} ms`] : [];
  return `${[...lines, ...total].join('\n')}\n`;
}
