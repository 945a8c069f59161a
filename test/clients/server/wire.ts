// DataHub's binary bodies: a protobuf message in a frame with a checksum, which a client may compress with LZ4.
/* eslint-disable no-bitwise */

type Field = [number: number, value: number | string | Buffer];

function varint(value: number): Buffer {
  const bytes: number[] = [];
  for (; value > 127; value = Math.floor(value / 128)) bytes.push(128 + (value % 128));
  return Buffer.from([...bytes, value]);
}

export function encode(...fields: Field[]): Buffer {
  return Buffer.concat(
    fields.flatMap(([number, value]) =>
      typeof value === 'number'
        ? [varint(number * 8), varint(value)]
        : [varint(number * 8 + 2), varint(Buffer.byteLength(value)), Buffer.from(value)],
    ),
  );
}

/** The values of one field. Requests have only integers and strings of bytes. */
export function valuesOf(message: Buffer, wanted: number): any[] {
  let at = 0;
  const nextVarint = (): number => {
    const byte = message.readUInt8(at++);
    return byte < 128 ? byte : byte - 128 + 128 * nextVarint();
  };
  const values: any[] = [];
  while (at < message.length) {
    const tag = nextVarint();
    const number = nextVarint();
    const value = tag % 8 === 0 ? number : message.subarray(at, (at += number));
    if (tag >> 3 === wanted) values.push(value);
  }
  return values;
}

function crc32c(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc >>> 0;
}

export function frame(message: Buffer): Buffer {
  const head = Buffer.alloc(12, 'DHUB');
  head.writeUInt32BE(crc32c(message), 4);
  head.writeUInt32BE(message.length, 8);
  return Buffer.concat([head, message]);
}

export function unframe(body: Buffer): Buffer {
  const message = body.subarray(12);
  if (!frame(message).equals(body)) throw new Error('The frame has a wrong header.');
  return message;
}

/** Decompresses one LZ4 block: runs of literal bytes, each followed by a copy of earlier output. */
export function decompress(block: Buffer): Buffer {
  const output: number[] = [];
  let at = 0;
  const lengthFrom = (short: number): number => {
    let length = short;
    for (let more = short === 15; more; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    for (let left = lengthFrom(token >> 4); left > 0; left--) output.push(block[at++]);
    if (at === block.length) break;
    const distance = block.readUInt16LE(at);
    at += 2;
    for (let left = lengthFrom(token & 15) + 4; left > 0; left--) {
      output.push(output[output.length - distance]);
    }
  }
  return Buffer.from(output);
}
