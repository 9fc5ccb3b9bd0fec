import type { Command } from './commands';

const MAX_TYPOS = 3;

/** Only this much of what was typed is compared, so that a long argument takes no time. */
const MAX_COMPARED_LENGTH = 200;

/** The Levenshtein distance: how many characters have to be added, removed or replaced. */
function editDistance(source: string, target: string): number {
  // Each row has the distances from one prefix of the source to every prefix of the target.
  let previousRow = Array.from({ length: target.length + 1 }, (_item, index) => index);
  for (let sourceIndex = 0; sourceIndex < source.length; sourceIndex += 1) {
    const row = [sourceIndex + 1];
    for (let targetIndex = 0; targetIndex < target.length; targetIndex += 1) {
      const differs = source[sourceIndex] !== target[targetIndex];
      const byReplacing = (previousRow[targetIndex] ?? 0) + Number(differs);
      const byRemoving = (previousRow[targetIndex + 1] ?? 0) + 1;
      const byAdding = (row[targetIndex] ?? 0) + 1;
      row.push(Math.min(byReplacing, byRemoving, byAdding));
    }
    previousRow = row;
  }
  return previousRow.at(-1) ?? 0;
}

/** The share of a command's name that was mistyped. It is Infinity if the words are too far from that name. */
function typoShare({ name }: Command, typedWords: readonly string[]): number {
  if (name === '') return Infinity;
  const typed = typedWords.slice(0, name.split(' ').length).join(' ');
  const startsTheName = `${name.toLowerCase()} `.startsWith(`${typed} `);
  if (startsTheName) return 0;

  const typos = editDistance(typed.slice(0, MAX_COMPARED_LENGTH), name.toLowerCase());
  return typos <= Math.min(MAX_TYPOS, name.length / 2) ? typos / name.length : Infinity;
}

/** The commands that were probably meant. Where nothing is near, there are none. */
export function nearestCommands(commands: readonly Command[], words: readonly string[]): string[] {
  const typedWords = words.join('/').toLowerCase().split('/');
  const shares = commands.map((command) => typoShare(command, typedWords));
  const smallest = Math.min(...shares);
  if (smallest === Infinity) return [];
  const nearest = commands.filter((_command, index) => shares[index] === smallest);
  return [...new Set(nearest.map((command) => command.words.join(' ')))];
}
