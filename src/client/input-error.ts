/** A fault in what the user gave us. The command line prints its message as one line, with no stack. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
