import { Duplex } from 'node:stream';

/** One end of a connection that exists only in memory, with the properties that apps expect of a socket. */
class MemorySocket extends Duplex {
  peer: MemorySocket = this;
  readonly remoteAddress = '127.0.0.1';
  /** Lets the peer write again, once this end has been read. */
  private release: (() => void) | undefined;

  override _read(): void {
    const { release } = this;
    this.release = undefined;
    release?.();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    if (chunk.length === 0 || this.peer.push(chunk)) done();
    else this.peer.release = done;
  }

  override _final(done: () => void): void {
    this.peer.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.writableFinished) this.peer.push(null);
    done(error);
  }

  setTimeout(): this {
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  address(): object {
    return {};
  }
}

/** Two sockets, each of which reads what the other writes. */
export function connectInMemory(): { clientEnd: Duplex; serverEnd: Duplex } {
  const clientEnd = new MemorySocket();
  const serverEnd = new MemorySocket();
  clientEnd.peer = serverEnd;
  serverEnd.peer = clientEnd;
  return { clientEnd, serverEnd };
}
