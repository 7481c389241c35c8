import { Api } from './api.js';

const manual = { redirect: 'manual' };

/** A login's steps, without a browser. */
export async function beginLogin(host, next = '/servers') {
  const start = await fetch(`${host.url}/login?moved=1&next=${next}`, manual);
  const [cookie] = start.headers.getSetCookie()[0].split(';');
  return {
    async authorize({ id }) {
      const address = `${start.headers.get('location')}&user=${id}`;
      const answer = await fetch(address, { ...manual, method: 'POST' });
      return new URL(answer.headers.get('location')).search;
    },
    finish: (query) =>
      fetch(`${host.url}/login/callback${query}`, { ...manual, headers: { cookie } }),
  };
}

class SessionApi extends Api {
  of(guild) {
    return Object.assign(new SessionApi(), this, { guildId: guild.id });
  }

  send(method, path, body, headers = {}) {
    const [cookie] = this.setCookie.split(';');
    return super.send(method, path, body, { cookie, 'x-csrf-token': this.csrfToken, ...headers });
  }
}

/** An API client with a person's session in place of a key. */
export async function signedIn(host, person) {
  const login = await beginLogin(host);
  const api = new SessionApi(host, undefined, person.guild?.id);
  api.setCookie = (await login.finish(await login.authorize(person))).headers.getSetCookie().at(-1);
  api.csrfToken = (await api.ok('GET', '/v1/session')).csrf_token;
  return api;
}
