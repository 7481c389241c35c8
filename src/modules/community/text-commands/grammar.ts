type Given = Record<string, unknown>;

/** Takes up to `most` whole numbers off the end. What is left is the list. */
function trailingNumbers(typed: string, most: number): { list: string; numbers: number[] } {
  const numbers: number[] = [];
  let list = typed.trim();
  while (numbers.length < most) {
    // A number after a comma or a bar is an entry: `1, 2, 3` is a list of three.
    const [, rest, number] = /^(.*[^\s,|])\s+(\d+)$/s.exec(list) ?? [];
    if (rest === undefined) break;
    numbers.unshift(Number(number));
    list = rest;
  }
  return { list, numbers };
}

/** `<list> [count] [yes]`, as the options of the slash command. */
export function readPicking(typed: string): Given {
  const [, rest = typed, flag] = /^(.*\s\d+)\s+(yes|no|duplicates?)$/is.exec(typed.trim()) ?? [];
  const { list, numbers } = trailingNumbers(rest, 1);
  return { list, count: numbers[0], allow_duplicates: flag ? flag.toLowerCase() !== 'no' : false };
}

/** `<list> <team_size> [num_teams]`. */
export function readTeams(typed: string): Given {
  const { list, numbers } = trailingNumbers(typed, 2);
  return { list, team_size: numbers[0], num_teams: numbers[1] };
}
