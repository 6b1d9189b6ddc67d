/** One bonded phone's way back. */
export interface PacketLink {
  /** The most bytes in one notification. */
  readonly maximumWrite: number;
  /** Queues bytes, which go out in as many notifications as they need. */
  send(bytes: Uint8Array): void;
}

/** A service of one characteristic, written to and notified, that only a bonded phone on an encrypted link reaches. */
export interface PacketService {
  readonly serviceUuid: string;
  readonly characteristicUuid: string;
  /** Called at a connection's first write. Returns what takes each of its writes. */
  open(link: PacketLink): (bytes: Uint8Array) => void;
}
