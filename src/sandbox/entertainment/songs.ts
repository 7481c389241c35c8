import { json, type Request, StandInServer } from '../stand-in/server.js';
import { lyricsOf, type MadeUpSong, matching, SONGS, type Staging } from './catalogue.js';

export const GENIUS_TOKEN = 'genius-token';

export function geniusStandIn(staging: Staging): StandInServer {
  const server = new StandInServer();
  const present = ({ id, title, artist }: MadeUpSong) => ({
    id,
    title,
    full_title: `${title} by ${artist}`,
    artist_names: artist,
    primary_artist: { name: artist },
    url: `https://genius.example/songs/${id}`,
    song_art_image_thumbnail_url: staging.pictures ? `${staging.pictures}/song-${id}.png` : null,
    lyrics_state: 'complete',
  });
  const on = (route: string, answer: (request: Request) => object | undefined) =>
    server.on(route, (request) => {
      if (request.headers.authorization !== `Bearer ${GENIUS_TOKEN}`)
        return json(401, { error: 'invalid_token' });
      const response = answer(request);
      const status = response ? 200 : 404;
      return json(status, { meta: { status }, response });
    });

  on('GET /search', ({ url }) => {
    const query = url.searchParams.get('q') ?? '';
    const found = matching(SONGS, ({ title, artist }) => `${title} ${artist}`, query, staging);
    return { hits: found.map((song) => ({ type: 'song', result: present(song) })) };
  });
  on('GET /songs/:id', ({ param }) => {
    const song = SONGS.find(({ id }) => String(id) === param('id'));
    const figures =
      song?.words === 'plain'
        ? { album: { name: 'Low Tide Radio' }, stats: { pageviews: 48_213 }, pyongs_count: 7 }
        : { album: null, stats: {}, pyongs_count: null };
    return song && { song: { ...present(song), annotation_count: 12, ...figures } };
  });
  return server;
}

export function lrclibStandIn(): StandInServer {
  const server = new StandInServer();
  const failure = (statusCode: number, name: string) =>
    json(statusCode, { name, message: name, statusCode });

  server.on('GET /api/get', ({ url: { searchParams } }) => {
    const [trackName, artistName] = [
      searchParams.get('track_name'),
      searchParams.get('artist_name'),
    ];
    if (!trackName || !artistName) return failure(400, 'ValidationError');
    const song = SONGS.find(({ title, artist }) => title === trackName && artist === artistName);
    if (!song || song.words === 'none') return failure(404, 'TrackNotFound');
    return json(200, {
      id: song.id + 9000,
      name: trackName,
      trackName,
      artistName,
      albumName: null,
      duration: 201,
      instrumental: song.words === 'instrumental',
      plainLyrics: song.words === 'plain' ? lyricsOf(song) : null,
      syncedLyrics: song.words === 'synced' ? lyricsOf(song).replace(/^/gm, '[00:12.50] ') : null,
    });
  });
  return server;
}
