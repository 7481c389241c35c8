import { type Notice, NOTICE_HEADERS, noticePage } from '../../platform/index.js';
import type { Answer } from './server.js';

export function page(notice: Notice): Answer {
  const paragraphs = [...notice.paragraphs, 'This page is a stand-in. No money moves.'];
  return { status: 200, headers: NOTICE_HEADERS, body: noticePage({ ...notice, paragraphs }) };
}

export function redirect(location: string): Answer {
  return { status: 303, headers: { location }, body: '' };
}

export const CLOSED_PAGE: Answer = {
  ...page({ title: 'This page is closed', paragraphs: ['It has been used, or it has expired.'] }),
  status: 410,
};
