/** A reason not to start that the operator can put right, so it is shown as a message with no stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
