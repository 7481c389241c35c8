import { type GuildContext } from '../../../platform/index.js';

/** Applies and undoes an import's chunks, all within one transaction. */
export interface Writer {
  begin?(tx: GuildContext): Promise<void>;
  apply(tx: GuildContext, importId: string, part: number): Promise<void>;
  undo(tx: GuildContext, importId: string, part: number): Promise<void>;
  end?(tx: GuildContext): Promise<void>;
}
