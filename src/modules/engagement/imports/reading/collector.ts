import {
  type FileRows,
  MAX_ROWS,
  type RawRow,
  type ReadRequest,
  type RefusedRow,
  SHOWN_REFUSALS,
  Unreadable,
} from './rows.js';
import { bareId, type DecimalMark, isOpenToDoubt, markOf, parseAmount, parseId } from './values.js';

/** A spreadsheet keeps 15 digits of a number, and fills the rest with zeros. */
const ZERO_FILLED = /^\d{15}0{2,4}$/;

/** Takes a file's rows one at a time, and keeps them in columns. */
export class Collector {
  private count = 0;
  private seen = 0;
  private refusedCount = 0;
  private readonly refused: RefusedRow[] = [];
  // The operating system gives these memory only as they are filled.
  private readonly ids = new BigInt64Array(MAX_ROWS);
  private readonly amounts = new Float64Array(MAX_ROWS);
  private readonly voiceAmounts = new Float64Array(MAX_ROWS);
  private readonly levels = new Int32Array(MAX_ROWS);
  private readonly lines = new Int32Array(MAX_ROWS);
  private readonly guildOfRow = new Int32Array(MAX_ROWS);
  private readonly guilds = new Map<string, number>();
  private readonly provenMarks = new Set<DecimalMark>();
  private readonly doubtful: RawRow[] = [];
  private areIdsZeroFilled = true;

  /** Set where the format fixes it, as JSON does. */
  mark: DecimalMark | undefined;
  /** What `1.234` means if nothing else in the file says. */
  likelyMark: DecimalMark | undefined;

  constructor(private readonly request: ReadRequest) {}

  get isEmpty(): boolean {
    return this.seen === 0;
  }

  add(row: RawRow): void {
    this.seen += 1;
    if (this.seen > MAX_ROWS)
      throw new Unreadable(
        `The file has more than ${MAX_ROWS.toLocaleString('en-US')} rows, which is the limit.`,
      );
    if (this.mark || row.amounts.every((text) => /^\d*$/.test(text)))
      return this.store(row, () => this.mark);

    for (const mark of row.amounts.map(markOf)) if (mark) this.provenMarks.add(mark);
    if (row.amounts.some(isOpenToDoubt)) this.doubtful.push(row);
    else this.store(row, markOf);
  }

  refuse(line: number, cause: string): void {
    this.refusedCount += 1;
    if (this.refused.length < SHOWN_REFUSALS) this.refused.push({ line, cause });
  }

  finish(format: string): FileRows {
    const [proven, ...others] = this.provenMarks;
    const settle = (text: string): DecimalMark | undefined => {
      if (others.length > 0) return markOf(text);
      // No amount has three decimal places, so a lone comma before three digits groups thousands.
      return markOf(text) ?? proven ?? (text.includes(',') ? '.' : this.likelyMark);
    };
    for (const row of this.doubtful) this.store(row, settle);
    if (this.count > 0 && this.areIdsZeroFilled) {
      throw new Unreadable(
        `Line ${this.lines[0]}: every id ends in zeros, as when a spreadsheet has rounded them. Export it again, and keep the id column as text.`,
      );
    }

    const order = this.distinctRows();
    // In shared memory, so that handing them to the main thread copies nothing.
    const shared = (bytes: number) => new SharedArrayBuffer(order.length * bytes);
    const columns = {
      userIds: new BigInt64Array(shared(8)),
      amounts: new Float64Array(shared(8)),
      voiceAmounts: new Float64Array(shared(8)),
      levels: new Int32Array(shared(4)),
    };
    order.forEach((row, position) => {
      columns.userIds[position] = this.ids[row] ?? 0n;
      columns.amounts[position] = this.amounts[row] ?? 0;
      columns.voiceAmounts[position] = this.voiceAmounts[row] ?? 0;
      columns.levels[position] = this.levels[row] ?? -1;
    });
    return {
      format,
      ...columns,
      refusedCount: this.refusedCount,
      refused: this.refused.sort((a, b) => a.line - b.line),
    };
  }

  private store(
    { line, id: idText, amounts, hasVoice, level, guildId }: RawRow,
    markFor: (text: string) => DecimalMark | undefined,
  ): void {
    const id = parseId(idText);
    if (typeof id === 'object') return this.refuse(line, id.cause);

    let [total, last] = [0, 0];
    for (const text of amounts) {
      const amount = parseAmount(text, this.request.kind, markFor(text));
      if (typeof amount === 'object') return this.refuse(line, amount.cause);
      total += last = amount;
    }
    const row = this.count++;
    this.ids[row] = id;
    this.amounts[row] = total;
    if (hasVoice) this.voiceAmounts[row] = last;
    this.levels[row] = level && /^\d{1,6}$/.test(level) ? Number(level) : -1;
    this.lines[row] = line;
    const guild = guildId ? bareId(guildId) : '';
    if (!this.guilds.has(guild)) this.guilds.set(guild, this.guilds.size);
    this.guildOfRow[row] = this.guilds.get(guild) ?? 0;
    this.areIdsZeroFilled &&= ZERO_FILLED.test(String(id));
  }

  /** This guild's rows by id. A member who is listed again must have the same amount. */
  private distinctRows(): Int32Array {
    const own = this.guilds.size > 1 ? this.guilds.get(this.request.guildId) : 0;
    if (own === undefined)
      throw new Unreadable(
        `The file holds ${this.guilds.size} servers, and this one is not among them.`,
      );

    const idAt = (row: number): bigint => this.ids[row] ?? 0n;
    const rows = new Int32Array(this.count).map((_zero, row) => row);
    rows.sort((a, b) => (idAt(a) < idAt(b) ? -1 : Number(idAt(a) > idAt(b)) || a - b));

    let [kept, first] = [0, -1];
    for (const row of rows) {
      if (this.guildOfRow[row] !== own) continue;
      if (first < 0 || idAt(row) !== idAt(first)) {
        rows[kept++] = first = row;
      } else if (this.amounts[row] !== this.amounts[first]) {
        this.refuse(
          this.lines[row] ?? 0,
          `the id ${idAt(row)} is also on line ${this.lines[first]}, with another amount`,
        );
      }
    }
    return rows.subarray(0, kept);
  }
}
