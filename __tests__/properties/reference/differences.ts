// What we do differently from plain Express, as steps that the reference app takes before its schema runs.
// docs/rest.md lists the same differences.

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));
const itemNamed = ({ fields }, name) => fields.find((field) => field.name === name)?.item;

/** In JSON, an ISO 8601 string is a date where the schema asks for one. */
export function withDates(value, description) {
  const { kind, item } = description ?? {};
  if (kind === 'date') return typeof value === 'string' && value.endsWith('Z') ? new Date(value) : value;
  if (kind === 'nullable') return withDates(value, item);
  if (kind === 'list' && Array.isArray(value)) return value.map((inner) => withDates(inner, item));
  if (kind === 'record' && isObject(value)) return mapValues(value, (inner) => withDates(inner, item));
  if (kind !== 'object' || !isObject(value)) return value;
  return mapValues(value, (inner, name) => withDates(inner, itemNamed(description, name)));
}

const BOOLEANS = { true: true, false: false };

/** In a query, a string is converted to the declared type, unless the library converts for itself. */
function converted(text, { kind }, { convertsItself }) {
  if (convertsItself) return text;
  if (kind === 'boolean') return /^\d$/.test(text) ? text !== '0' : (BOOLEANS[text] ?? text);
  const wantsNumber = kind === 'number' || kind === 'int';
  return wantsNumber && /^-?[\d.]+$/.test(text) ? Number(text) : text;
}

function parameterOf(sent, description, library) {
  if (!description) return sent;
  // One value is a list of one.
  if (description.kind === 'list')
    return [sent].flat().map((text) => converted(text, description.item, library));
  // A repeated name is rejected where one value is declared. Yup would read the first number.
  if (Array.isArray(sent)) throw new Error('repeated');
  return converted(sent, description, library);
}

export function withDeclaredTypes(query, description, library) {
  return mapValues(query, (sent, name) => parameterOf(sent, itemNamed(description, name), library));
}
