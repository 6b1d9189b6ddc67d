// Does what the test names.
const PRELOADED = new Uint8Array([1, 2, 3]);
const PATTERN = /b(.)/;

function recurse(depth) {
  return 1 + recurse(depth + 1);
}

function descend(calls) {
  return calls > 0 ? 1 + descend(calls - 1) : 0;
}

const ACTIONS = {
  echo: (host, value) => host.call('echo', value),
  async settle(_host, value) {
    await null;
    return value;
  },
  throwRangeError() {
    throw new RangeError('out of range');
  },
  catchServiceError(host) {
    try {
      return host.call('fail');
    } catch (error) {
      return [error.name, error.message];
    }
  },
  readPreloaded: () => [PRELOADED[1], PATTERN.exec('abc')[1]],
  writePreloaded: () => (PRELOADED[0] = 9),
  recurse: () => recurse(0),
  descendAndPrint: (_host, calls) => String(descend(calls) / 7),
  hoard(_host, bytes) {
    return Array.from({ length: bytes / 1024 }, () => new ArrayBuffer(1024)).length;
  },
  loadKernels: (host, names) => names.forEach((name) => host.loadKernels(name)),
  reloadKernels(host) {
    const row = new Float32Array(2);
    const first = host.loadKernels('core');
    const address = first.exports.rowAddress();
    first.write(address, new Float32Array([7, 1.5, 2.5]).subarray(1));
    first.read(address, row);
    const written = [...row];
    host.loadKernels('core').read(address, row);
    return [written, [...row]];
  },
  writePastMemory: (host) => host.loadKernels('core').write(65535, new Uint8Array(2)),
  storePastMemory: (host) => host.loadKernels('core').exports.writeFeature(20000, 1),
  count(host, { loops, isMetered }) {
    host.switchMeter(isMetered);
    for (let i = 0; i < loops; i++) host.tell('ignore', i);
    for (let i = 0; i < 100 * loops; i++);
  },
};

export default function probe(host, [action, argument]) {
  return ACTIONS[action](host, argument);
}
