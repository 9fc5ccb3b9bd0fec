// Reads the server-sent events of `respondWithEvents`.

import { readLines } from './lines.js';
import { badResponse, errorOfEvent, parseJson } from './response.js';

/** One of a stream's events. `Events` has the type of the data for each name. */
export type ServerEvent<Events> = {
  [Name in keyof Events]-?: {
    readonly event: Name;
    readonly data: Events[Name];
    /** The last id that the stream has given, with this event or an earlier one. */
    readonly id?: string;
  };
}[keyof Events];

type AnyEvent = ServerEvent<Record<string, unknown>>;

/** An event as the standard defines it, whose data is still a string. */
type RawEvent = ServerEvent<Record<string, string>>;

/** The name and the value of a line. A comment starts with the colon, so its name is empty. */
function fieldOf(line: string): [string, string] {
  const [name = ''] = line.split(':', 1);
  return [name, line.slice(name.length + 1).replace(/^ /, '')];
}

/** Makes a function that takes each line, and gives an event at the empty line that completes it. */
function eventParser(): (line: string) => RawEvent | undefined {
  let event = '';
  let dataLines: string[] = [];
  let id = '';

  function takeEvent(): RawEvent | undefined {
    const taken = { event: event || 'message', data: dataLines.join('\n'), ...(id && { id }) };
    const hasData = dataLines.length > 0;
    event = '';
    dataLines = [];
    return hasData ? taken : undefined;
  }

  return (line) => {
    if (line === '') return takeEvent();
    const [name, value] = fieldOf(line);
    if (name === 'event') event = value;
    if (name === 'data') dataLines.push(value);
    if (name === 'id' && !value.includes('\0')) id = value;
    return undefined;
  };
}

/** Yields each event as it arrives. Only the event `end` ends it without an error. */
export async function* readEvents(response: Response, signal?: AbortSignal): AsyncGenerator<AnyEvent, void> {
  const parse = eventParser();
  for await (const { text } of readLines(response, 'end event', signal)) {
    const raw = parse(text);
    if (!raw) continue;
    if (raw.event === 'end') return;
    const data = parseJson(raw.data);
    if (data === undefined) throw badResponse(response, 'JSON in each event', raw.data.slice(0, 200));
    if (raw.event === 'error') throw errorOfEvent(response, data);
    yield { ...raw, data };
  }
}
