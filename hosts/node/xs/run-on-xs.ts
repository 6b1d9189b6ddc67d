import { reviveError, type Reply } from '../../xs/runtime/messages.js';
import type { Usage } from '../../xs/runtime/native.js';
import { invoke, prepareMachine, XsSession, type Services, type XsMachineOptions } from './session.js';

export { XsFailure } from './guest.js';

export interface XsRunOptions extends XsMachineOptions {
  readonly input?: unknown;
  /** They may be asynchronous; the program waits. */
  readonly services?: Services;
  /** Stops the program at its next request. */
  readonly signal?: AbortSignal;
}

export interface XsRun<Result> {
  readonly result: Result;
  readonly usage: Usage;
  readonly executable: string;
  /** Samples by address. */
  readonly profile: ReadonlyMap<number, number>;
}

async function serve(session: XsSession, { services = {}, signal }: XsRunOptions): Promise<[Reply, Usage]> {
  for (;;) {
    const request = session.nextRequest();
    if (request[1] === '$end') return request.slice(2) as [Reply, Usage];
    let returned: unknown;
    try {
      returned = await invoke(services, request);
    } catch (thrown) {
      session.refuse(request, thrown);
      continue;
    } finally {
      signal?.throwIfAborted();
    }
    session.answer(request, returned);
  }
}

/** Runs a bundled `XsProgram` on the XS engine, to its end. */
export async function runOnXs<Result>(script: string, options: XsRunOptions): Promise<XsRun<Result>> {
  const machine = await prepareMachine(options);
  const session = new XsSession(machine, script, options.input);
  try {
    const [{ value, error }, usage] = await serve(session, options);
    if (error) throw reviveError(error);
    return {
      result: value as Result,
      usage,
      executable: machine.executable,
      profile: machine.profiles ? session.readProfile() : new Map(),
    };
  } finally {
    session.close();
  }
}
