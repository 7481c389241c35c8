import type { Notice } from '../../../platform/index.js';

export interface Page extends Notice {
  readonly status: number;
}

export const LINK_GONE: Page = {
  status: 404,
  title: 'This link leads nowhere',
  paragraphs: ['The ad was taken down, or the link is not complete.'],
};
