/** The part of the language that works on tokens alone. It needs nothing of Node, so a browser can load it. */
export { completionPlace, OFFERED_WORDS, sourcesInScope } from './completion.ts';
export { quoted } from './lexer/quoting.ts';
export { passwordStart } from './lexer/redact.ts';
export { splitScript } from './lexer/split-script.ts';
export { FUNCTION_WORDS, KEYWORDS } from './syntax/vocabulary.ts';
