export const PROTOCOL_VERSION = 1;

const own = (id: number): string => `4c57000${id}-8f3a-4b6e-9d21-6c756c6c7776`;

/** In Moddable's format, where a standard UUID is just its four hex digits. */
export const SERVICES = Object.freeze({
  lullwave: own(0),
  deviceInformation: '180a',
  currentTime: '1805',
  genericAccess: '1800',
  genericAttribute: '1801',
});

export const CHARACTERISTICS = Object.freeze({
  hello: own(1),
  status: own(2),
  live: own(3),
  control: own(4),
  history: own(5),
  settings: own(6),
  signal: own(7),
  manufacturer: '2a29',
  model: '2a24',
  serialNumber: '2a25',
  firmwareRevision: '2a26',
  currentTime: '2a2b',
  localTime: '2a0f',
  deviceName: '2a00',
  serviceChanged: '2a05',
});

/** The 128-bit form, for Web Bluetooth. */
export function fullUuid(uuid: string): string {
  return uuid.length === 4 ? `0000${uuid}-0000-1000-8000-00805f9b34fb` : uuid;
}
