import { z } from 'zod';
import { defineFeature, definePanel, setting, text } from '../../../platform/index.js';

/** Two menus' worth. */
export const MAX_POOL = 50;

export const poolSchema = z
  .array(text(40).trim().min(1, 'must not be blank'), 'must be a list of names')
  .min(2, 'must have at least 2 names')
  .max(MAX_POOL, `must have at most ${MAX_POOL} names`)
  .refine(
    (names) => new Set(names.map((name) => name.toLowerCase())).size === names.length,
    'must not have a name twice',
  );

function pool(title: string, description: string, names: string) {
  return setting.structured(poolSchema.default(names.split(/,\s+/)), { title, description });
}

export const mapBansFeature = defineFeature({
  id: 'vetoes',
  title: 'Match tools',
  description: 'Map bans and drafts between two captains, for Valorant and Counter-Strike.',
  tier: 'pro',
  commandGroups: { valorant: 'Valorant match tools' },
  settings: {
    enabled: setting.enabled(),
    valorant_maps: pool(
      'Valorant maps',
      'The pool of /valorant mapban.',
      'Abyss, Ascent, Haven, Lotus, Split, Summit, Sunset',
    ),
    valorant_agents: pool(
      'Valorant agents',
      'The pool of /valorant draft.',
      `Astra, Breach, Brimstone, Chamber, Clove, Cypher, Deadlock, Fade, Gekko, Harbor, Iso, Jett,
      KAY/O, Killjoy, Miks, Neon, Omen, Phoenix, Raze, Reyna, Sage, Skye, Sova, Tejo, Veto, Viper,
      Vyse, Waylay, Yoru`,
    ),
    counterstrike_maps: pool(
      'Counter-Strike maps',
      'The pool of /counterstrike mapban.',
      'Ancient, Anubis, Cache, Dust II, Inferno, Mirage, Nuke',
    ),
  },
});

export const vetoPanel = definePanel({ kind: 'veto', title: 'A map ban' });
