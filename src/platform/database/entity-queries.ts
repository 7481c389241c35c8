import type { EntityManager } from '@mikro-orm/postgresql';

/**
 * The part of MikroORM's manager that sends its statement at once. Entities are snapshots that
 * nothing tracks, so there is no `persist` or `flush`, and a transaction is `Db.transaction`.
 */
export type EntityQueries = Pick<
  EntityManager,
  | 'find'
  | 'findAll'
  | 'findAndCount'
  | 'findOne'
  | 'findOneOrFail'
  | 'count'
  | 'insert'
  | 'insertMany'
  | 'upsert'
  | 'nativeUpdate'
  | 'nativeDelete'
>;

export function entityQueries(em: EntityManager): EntityQueries {
  return {
    find: em.find.bind(em),
    findAll: em.findAll.bind(em),
    findAndCount: em.findAndCount.bind(em),
    findOne: em.findOne.bind(em),
    findOneOrFail: em.findOneOrFail.bind(em),
    count: em.count.bind(em),
    insert: em.insert.bind(em),
    insertMany: em.insertMany.bind(em),
    upsert: em.upsert.bind(em),
    nativeUpdate: em.nativeUpdate.bind(em),
    nativeDelete: em.nativeDelete.bind(em),
  };
}
