/** The MCUmgr error code that is sent for each refusal. */
export const REFUSALS = Object.freeze({
  'bad-request': 3,
  'not-supported': 8,
  'no-key': 11,
  asleep: 10,
  'on-trial': 10,
  pending: 6,
  'no-image': 5,
  'not-an-image': 3,
  truncated: 9,
  'too-large': 7,
  older: 11,
  'other-chip': 11,
  'other-board': 11,
  'other-key': 11,
  'bad-hash': 9,
  'bad-signature': 11,
  fault: 1,
});

export type RefusalCode = keyof typeof REFUSALS;

/** Why a request or an image was turned down: a code for programs, and a message for people. */
export class Refusal extends Error {
  readonly code: RefusalCode;

  constructor(code: RefusalCode, message: string) {
    super(message);
    this.code = code;
  }
}
