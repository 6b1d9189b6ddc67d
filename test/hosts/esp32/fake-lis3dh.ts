/** The registers of a LIS3DH that the board uses, behind ECMA-419's SMBus. Sample n is (n, -n, `zG`), wrapping at 30000. */
export class FakeLis3dh {
  identity = 0x33;
  isPlugged = true;
  /** Its oscillator is not a crystal. */
  speed = 1;
  zG = 1;
  openBuses = 0;
  #nowMs;
  #registers;
  #fifo;
  #made = 0;
  #updatedMs = 0;
  #isLatched = false;

  constructor(nowMs) {
    this.#nowMs = nowMs;
    this.losePower();
  }

  losePower() {
    this.#registers = new Uint8Array(0x40);
    this.#fifo = [];
  }

  shake(g) {
    const registers = this.#registers;
    const isArmed = registers[0x20] >> 4 > 0 && registers[0x30] & 0x2a && registers[0x24] & 0x08;
    const felt = registers[0x21] & 0x01 ? g : g + 1;
    if (isArmed && felt > 0.016 * registers[0x32]) this.#isLatched = true;
  }

  open({ address }) {
    const reach = () => {
      if (!this.isPlugged || address !== 0x18) throw new Error('writeRead failed');
      this.#update();
    };
    this.openBuses++;
    return {
      close: () => this.openBuses--,
      readUint8: (register) => (reach(), this.#read(register)),
      writeUint8: (register, value) => {
        reach();
        this.#registers[register] = value;
        if (register === 0x2e && value >> 6 === 0) this.#fifo = [];
      },
      readBuffer: (register, into) => {
        reach();
        if (register !== (0x28 | 0x80) || into.BYTES_PER_ELEMENT !== 1) throw new Error('not a burst of samples into bytes');
        if (into.length > 6 * this.#fifo.length) throw new Error('a read beyond the FIFO');
        into.set(new Uint8Array(Int16Array.from(this.#fifo.splice(0, into.length / 6).flat()).buffer));
      },
    };
  }

  #read(register) {
    const count = this.#fifo.length;
    if (register === 0x0f) return this.identity;
    if (register === 0x2f) return count === 32 ? 0x5f : count || 0x20;
    if (register !== 0x31) return this.#registers[register];
    const source = this.#isLatched ? 0x55 : 0x15;
    this.#isLatched = false;
    return source;
  }

  #update() {
    const registers = this.#registers;
    const rateHz = [0, 1, 10, 25, 50, 100][registers[0x20] >> 4] * this.speed;
    const before = Math.floor(this.#made);
    this.#made += ((this.#nowMs() - this.#updatedMs) * rateHz) / 1000;
    this.#updatedMs = this.#nowMs();
    if (!(registers[0x24] & 0x40) || registers[0x2e] >> 6 !== 2) return;
    // Samples have 12 bits at the top of their 16, or 10 without the high-resolution bit.
    const z = Math.round(16384 * this.zG) & (registers[0x23] & 0x08 ? ~0xf : ~0x3f);
    for (let n = before; n < Math.floor(this.#made); n++) this.#fifo.push([n % 30000, -(n % 30000), z]);
    this.#fifo = this.#fifo.slice(-32);
  }
}
