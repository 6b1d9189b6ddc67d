import type { LoadKernels } from '../../../src/device/kernels/module.js';
import { decode, encode, reviveError, type Reply, type Request } from './messages.js';
import type { Native, Usage } from './native.js';

/**
 * The default export of a module that runs on XS. The module's top level is preloaded, and read-only afterwards, as
 * on the board. Inputs, results and the arguments of services are JSON, plus typed arrays, NaN and the infinities.
 */
export type XsProgram<Input = unknown, Result = unknown> = (host: XsHost, input: Input) => Result | Promise<Result>;

function startOfAsk(kind: Request[0], service: string, args: readonly unknown[]): string {
  return `${JSON.stringify([kind, service, ...args]).slice(0, -1)},`;
}

/** A program's access to the kernels and to Node's services. Messages to Node do not count towards its instructions. */
export class XsHost {
  readonly loadKernels: LoadKernels;
  /** These turn the instruction meter on and off around a step: a stretch in which the firmware cannot take samples. */
  readonly beginStep: () => void;
  readonly endStep: () => void;
  readonly #native: Native;

  constructor(native: Native) {
    this.#native = native;
    this.loadKernels = native.loadKernels;
    this.beginStep = native.beginStep;
    this.endStep = native.endStep;
  }

  /** Waits for the service, and returns or throws what it did. */
  call<Result>(service: string, ...args: unknown[]): Result {
    const wasOn = this.#native.switchMeter(false);
    this.#send(['call', service, ...args]);
    return this.#finish(this.#receive(), wasOn) as Result;
  }

  /** Like `call`, with plain JSON arguments, for a service that returns a `Filling`: its bytes go into the view. */
  fill<Result>(into: ArrayBufferView, service: string, ...args: unknown[]): Result {
    const wasOn = this.#native.switchMeter(false);
    this.#native.writeFrame(JSON.stringify(['fill', service, ...args]));
    const reply = this.#receive();
    if (!reply.error) this.#native.readInto(into);
    return this.#finish(reply, wasOn) as Result;
  }

  /**
   * A service that is called often, with these arguments and then one integer. Where it returns a number, a call leaves no
   * garbage, whose collection would count as the firmware's work.
   */
  asker<Result = number>(service: string, ...args: unknown[]): (number: number) => Result {
    const { ask } = this.#native;
    const start = startOfAsk('ask', service, args);
    return (number) => {
      const reply = ask(start, number);
      return (typeof reply === 'number' ? reply : this.#readOther(reply)) as Result;
    };
  }

  /** As `asker`, for a service that returns a `Filling` whose value is a number. */
  filler(service: string, ...args: unknown[]): (into: ArrayBufferView, number: number) => number {
    const { ask } = this.#native;
    const start = startOfAsk('askToFill', service, args);
    return (into, number) => {
      const reply = ask(start, number, into);
      return typeof reply === 'number' ? reply : (this.#readOther(reply) as number);
    };
  }

  /** Calls a service without waiting. Node receives the call when the program next waits, or ends. */
  tell(service: string, ...args: unknown[]): void {
    const wasOn = this.#native.switchMeter(false);
    this.#send(['tell', service, ...args]);
    this.#native.switchMeter(wasOn);
  }

  /** The meter is on when a program starts. Turn it off around work that a board would not do. */
  switchMeter(on: boolean): void {
    this.#native.switchMeter(on);
  }

  usage(): Usage {
    const wasOn = this.#native.switchMeter(false);
    const usage = this.#native.readUsage();
    this.#native.switchMeter(wasOn);
    return usage;
  }

  #send(request: Request): void {
    const binaries: Uint8Array[] = [];
    this.#native.writeFrame(encode(request, binaries));
    for (let i = 0; i < binaries.length; i++) this.#native.writeFrame(binaries[i]);
  }

  #receive(): Reply {
    return decode(this.#native.readText(), this.#native.readBuffer) as Reply;
  }

  #readOther(text: string): unknown {
    const wasOn = this.#native.switchMeter(false);
    return this.#finish(decode(text, this.#native.readBuffer) as Reply, wasOn);
  }

  #finish(reply: Reply, wasOn: boolean): unknown {
    this.#native.switchMeter(wasOn);
    if (reply.error) throw reviveError(reply.error);
    return reply.value;
  }
}
