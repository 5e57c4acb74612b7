/** The fixed bytes and lines of the wire protocol. */

/** Ends a command or a reply. Doubled, it is one literal byte. */
export const EOT = '\x04';
/** Comes before each parameter. */
export const ENQ = '\x05';

export const EOT_BYTE = 0x04;
export const ENQ_BYTE = 0x05;
export const NEWLINE_BYTE = 0x0a;

export const GREETING_CODE = 'S0001';
export const GREETING = `${GREETING_CODE}:: Welcome to SyndrDB. Please send your first command.\n`;
export const READY = 'READY\n';
export const STREAM_START = 'STREAM:v1\n';
