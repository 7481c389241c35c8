import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { isId } from '../values/ids.js';
import { TIERS } from '../values/tiers.js';
import { choiceVariable, httpUrlVariable, wholeNumberVariable } from './environment.js';

const DEFAULT_ROLES = ['api', 'gateway', 'worker'] as const;
const ROLES = [...DEFAULT_ROLES, 'proxy'] as const;
export type Role = (typeof ROLES)[number];

const roles = z
  .string()
  .transform((list) => list.split(',').map((role) => role.trim()))
  .pipe(z.array(z.enum(ROLES, `must be a comma-separated list of ${ROLES.join(', ')}`)));

const networks = z
  .string()
  .transform((list) => list.split(',').map((network) => network.trim()))
  .refine(
    (list) => list.every((network) => ipaddr.isValid(network) || ipaddr.isValidCIDR(network)),
    'must be a comma-separated list of IP addresses or ranges, such as 10.0.0.0/8',
  );

function secret(minLength: number) {
  return z
    .string()
    .min(minLength, `must have at least ${minLength} characters`)
    .regex(/^[\x21-\x7e]+$/, 'must be printable ASCII without spaces');
}

const fields = z.object({
  PORT: wholeNumberVariable(0, 65535).default(3000),
  HOST: z.string().default('127.0.0.1'),
  PUBLIC_URL: httpUrlVariable.optional(),
  LOG_LEVEL: choiceVariable(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  DATABASE_URL: z
    .url({
      protocol: /^postgres(ql)?$/,
      error:
        'must be a postgres:// address. In its password, write / as %2F, # as %23 and ? as %3F',
    })
    .optional(),
  DATABASE_POOL_SIZE: wholeNumberVariable(4, 200).default(16),
  REDIS_URL: z
    .url({ protocol: /^rediss?$/, error: 'must be a redis:// or rediss:// address' })
    .optional(),
  GALVAN_DATA_DIR: z.string().default('.galvan'),
  GALVAN_ROLES: roles.default([...DEFAULT_ROLES]),
  GALVAN_PROXY_URL: httpUrlVariable.optional(),
  GALVAN_PROXY_SECRET: secret(32).optional(),
  GALVAN_OPERATOR_KEY: secret(16).optional(),
  GALVAN_METRICS_TOKEN: secret(16).optional(),
  GALVAN_SECRET: secret(32).optional(),
  GALVAN_TRUSTED_PROXIES: networks.optional(),
  GALVAN_DEFAULT_TIER: choiceVariable(TIERS).optional(),
  DISCORD_TOKEN: secret(1).optional(),
  DISCORD_APPLICATION_ID: z
    .string()
    .refine(isId, 'must be the application id: digits only')
    .optional(),
  DISCORD_RATE_LIMIT: wholeNumberVariable(1, 10_000).default(50),
  DISCORD_API_URL: httpUrlVariable.default('https://discord.com/api'),
});

export const variables = fields.refine(
  ({ GALVAN_PROXY_SECRET, GALVAN_PROXY_URL, GALVAN_ROLES }) =>
    GALVAN_PROXY_SECRET !== undefined || !(GALVAN_PROXY_URL ?? GALVAN_ROLES.includes('proxy')),
  {
    path: ['GALVAN_PROXY_SECRET'],
    error: 'must be set for the proxy role and with GALVAN_PROXY_URL',
  },
);

export type Variables = z.infer<typeof variables>;
