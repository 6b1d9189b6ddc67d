import type { Control, GattReply } from '../../src/simulator/virtual/gatt-messages.js';
import type { HostOptions } from '../../src/simulator/virtual/host.js';
import { Channel, socketPort, workerPort } from './bluetooth/channel.js';
import { simulatedBluetooth, type Radio } from './bluetooth/simulated-bluetooth.js';
import { Library } from './data/library.js';
import { NightStore } from './data/night-store.js';
import { openDatabase } from './data/schema.js';
import { FIRST_SLEEPER } from './data/sleepers.js';
import { addEarlierNights, DEMO_WORKER } from './demo/earlier-nights.js';
import { Connection } from './device/connection.js';
import { isAnotherDevice, isOwnName, type Identity } from './device/identity.js';
import { findOwner } from './device/owner.js';
import { Updates } from './device/updates.js';
import { Observable } from './observable.js';
import { preferences, remember, type KnownDevice, type Source } from './preferences.js';

declare const APP_VERSION: string;
export const appVersion = APP_VERSION;

/** Set by `lullwave serve`, to the address of its virtual device. */
export const virtualAddress = document.querySelector<HTMLMetaElement>('meta[name="lullwave-virtual-device"]')?.content;

const DEMO: HostOptions = { nights: 1, mtu: 247 };
/** The demo runs this far ahead at its start, so that there is a live stage to show at once. */
const DEMO_HEAD_START_S = 180;

function openChannel(source: Source, hasNights: boolean): Channel | undefined {
  if (source === 'virtual') return new Channel(socketPort(new URL(virtualAddress!, location.href)));
  if (source === 'real') return undefined;
  // The demo device lasts as long as the page. After a reload it is a new one, and the past nights are already stored.
  return new Channel(workerPort(DEMO_WORKER, hasNights ? { ...DEMO, nights: 0 } : DEMO));
}

/** Deleting nights leaves their logs, so a database that once had a log and now has none was cleared by the browser. */
function watchForClearing(source: Source, { shelf }: Library): void {
  const { hasRecords, syncedAtMs } = preferences.value;
  if (shelf.value.recordings.length === 0 && (hasRecords[source] || syncedAtMs[source])) {
    remember('clearedAtMs', source, Date.now());
    for (const name of ['hasRecords', 'syncedAtMs', 'sleeperIds'] as const) remember(name, source, undefined);
  }
  void shelf.until(({ recordings }) => recordings.length > 0).then(() => remember('hasRecords', source, true));
}

/** Everything that belongs to one source of nights: its database, its radio and its device. */
export class Session {
  readonly source: Source;
  readonly isSimulated: boolean;
  readonly library: Library;
  /** Undefined in a browser without Web Bluetooth. */
  readonly radio: Radio | undefined;
  readonly connection: Connection;
  readonly updates: Updates;
  /** The demo's progress, from 0 to 1, while it simulates last night. */
  readonly simulating = new Observable<number | undefined>(undefined);
  readonly #channel: Channel | undefined;
  /** Tells the app's other tabs when the nights have changed. */
  readonly #tabs: BroadcastChannel;
  readonly #closing = new AbortController();

  private constructor(source: Source, library: Library) {
    this.source = source;
    this.isSimulated = source !== 'real';
    this.library = library;
    this.#tabs = new BroadcastChannel(`lullwave-${source}`);
    this.#tabs.onmessage = () => this.catchUp();
    library.onChange = () => this.#tabs.postMessage(null);
    this.#channel = openChannel(source, library.shelf.value.nights.length > 0);
    this.#channel?.listen((event) => event.event === 'progress' && this.simulating.set(event.share));
    this.radio = this.#channel
      ? simulatedBluetooth(this.#channel, preferences.value.phoneId, source !== 'demo')
      : navigator.bluetooth;
    this.connection = new Connection({
      radio: this.radio,
      isSimulated: this.isSimulated,
      store: library.store,
      isPaired: (name) => preferences.value.deviceIds[source] !== undefined && !isAnotherDevice(this.#knownDevice, { name }),
      onBonded: (identity, handle) => this.#adopt(identity, handle),
      onLog: (logId) => this.#followLog(logId),
      onSyncEnd: async (isComplete) => {
        await library.changed();
        if (isComplete) remember('syncedAtMs', source, Date.now());
      },
    });
    this.updates = new Updates(this.connection);
    let lastSettings: unknown;
    this.connection.state.subscribe(() => {
      const { settings, hardware } = this.connection.state.value;
      if (settings && settings !== lastSettings) this.rememberDevice({ alarm: settings.alarm, hardware });
      lastSettings = settings;
    });
  }

  /** `onCleared` is called if the browser takes the database away. The session is then of no more use. */
  static async open(source: Source, onCleared: () => void): Promise<Session> {
    const isSimulated = source !== 'real';
    const database = await openDatabase(
      isSimulated ? `lullwave-${source}` : 'lullwave',
      source === 'demo' ? undefined : onCleared,
    );
    const library = new Library(new NightStore(database, { isSimulated, appVersion }), isSimulated);
    // The demo device of an earlier page load is gone, so the stay that it began would never end.
    if (source === 'demo') await library.store.deleteStays(({ isFinished }) => !isFinished);
    await library.show(preferences.value.sleeperIds[source] ?? FIRST_SLEEPER);
    if (source !== 'demo') watchForClearing(source, library);
    return new Session(source, library);
  }

  /** Connects, if that needs no tap. */
  async start(): Promise<void> {
    const deviceId = preferences.value.deviceIds[this.source];
    if (this.source === 'demo') {
      if (this.library.shelf.value.nights.length === 0) this.simulating.set(0);
      await this.simulate({ op: 'advance', seconds: DEMO_HEAD_START_S }).finally(() => this.simulating.set(undefined));
      await this.simulate({ op: 'pressButton' });
      await this.connection.choose();
      await addEarlierNights(this.library, this.#closing.signal);
    } else if (deviceId) await this.connection.resume(deviceId);
  }

  /** Does something to a simulated device. */
  simulate(control: Control): Promise<GattReply> {
    return this.#channel!.request(control);
  }

  /** Shows what other tabs have changed. Nobody asked, so a database that has been closed meanwhile is not worth a word. */
  catchUp(): void {
    this.library.refresh().catch(() => undefined);
  }

  show(sleeperId: number): Promise<void> {
    remember('sleeperIds', this.source, sleeperId);
    return this.library.show(sleeperId);
  }

  forgetDevice(): void {
    this.connection.disconnect();
    remember('deviceIds', this.source, undefined);
    remember('devices', this.source, undefined);
  }

  rememberDevice(news: KnownDevice): void {
    remember('devices', this.source, { ...this.#knownDevice, ...news });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.updates.select();
    this.connection.disconnect();
    this.#channel?.close();
    this.library.onChange = undefined;
    this.#tabs.close();
    if (this.source === 'demo') await this.library.store.clear();
  }

  get #knownDevice(): KnownDevice {
    return preferences.value.devices[this.source] ?? {};
  }

  async #adopt(identity: Identity, handle: string): Promise<void> {
    const known = this.#knownDevice;
    const isAnother = isAnotherDevice(known, identity);
    const sleeperId = this.source === 'demo' ? FIRST_SLEEPER : await findOwner(this.library, known, identity);
    await this.library.store.claim(identity.logId!, {
      sleeperId,
      ...(identity.deviceId !== undefined && { deviceId: identity.deviceId }),
    });
    if (isAnother) this.updates.select();
    await (isAnother || known.logId === undefined ? this.show(sleeperId) : this.library.refresh());
    const kept = isAnother ? {} : known;
    remember('deviceIds', this.source, handle);
    remember('devices', this.source, { ...kept, ...identity, name: isOwnName(identity.name) ? identity.name : kept.name });
    if (!this.isSimulated) void navigator.storage?.persist?.();
  }

  /** The new log of an erased device is its sleeper's too. */
  async #followLog(logId: number): Promise<void> {
    const { recordings } = this.library.shelf.value;
    if (recordings.some((log) => log.logId === logId)) return;
    const { sleeperId, deviceId } = recordings.find((log) => log.logId === this.#knownDevice.logId) ?? {};
    await this.library.store.claim(logId, { sleeperId, deviceId });
    this.rememberDevice({ logId });
  }
}
