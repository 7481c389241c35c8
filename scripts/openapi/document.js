/** Every operation of a document's `paths` or `webhooks`, with its method and its path. */
export function operationsOf(paths = {}) {
  return Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({
      parameters: [],
      ...operation,
      method: method.toUpperCase(),
      path,
    })),
  );
}

export function resolve(document, schema) {
  if (!schema?.$ref) return schema;
  return resolve(document, document.components.schemas[schema.$ref.split('/').at(-1)]);
}
