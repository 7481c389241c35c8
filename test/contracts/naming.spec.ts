import { globSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { namingFaults } from '../../scripts/naming-rule.js';

const SHOP = 'src/modules/economy/shop';
const injected = (name) => `@Injectable()\nexport class ${name} {}`;

test('every source file follows the naming rule', () => {
  const paths = globSync('src/**/*.ts', { exclude: ['src/migrations', '**/*.spec.ts'] });
  expect(paths.length).toBeGreaterThan(500);
  const files = paths.map((path) => [path.replaceAll('\\', '/'), readFileSync(path, 'utf8')]);
  expect(namingFaults(files)).toEqual([]);
});

test.each([
  ['needs a role', { 'items.ts': injected('Items') }],
  ['named ItemsService', { 'items.service.ts': injected('Items') }],
  ['named ItemsService', { 'items.service.ts': 'export function items() {}' }],
  ['one class', { 'items.service.ts': `${injected('ItemsService')}\n${injected('Other')}` }],
  ['unknown role "entity"', { 'item.entity.ts': '' }],
  ['subject.role.ts', { 'shopItems.ts': '' }],
  ['does not say its job', { 'utils/format.ts': '' }],
  ['Basket is the name', { 'a.ts': 'class Basket {}', 'b.ts': 'export class Basket {}' }],
  ['belongs in discord/', { 'shop.views.ts': '', 'discord/shop.definitions.ts': '' }],
  ['alone in http/', { 'http/shop.schemas.ts': '' }],
])('the rule finds the fault: %s', (fault, files) => {
  const inShop = Object.entries(files).map(([name, text]) => [`${SHOP}/${name}`, text]);
  expect(namingFaults(inShop)).toEqual([expect.stringContaining(fault)]);
});
