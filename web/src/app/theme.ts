import { createTheme, type CSSVariablesResolver } from '@mantine/core';

/** The emoji font is fetched only where the system has none. */
const FONT =
  "'Inter Variable', system-ui, 'Apple Color Emoji', 'Segoe UI Emoji', 'Noto Color Emoji', Twemoji, sans-serif";

export const theme = createTheme({
  fontFamily: FONT,
  headings: {
    fontFamily: FONT,
    fontWeight: '650',
    sizes: {
      h1: { fontSize: '1.5rem' },
      h2: { fontSize: '1.05rem' },
      h3: { fontSize: '0.95rem' },
    },
  },
  primaryColor: 'amber',
  primaryShade: 6,
  autoContrast: true,
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  black: '#1c1917',
  // prettier-ignore
  colors: {
    amber: ['#fffaeb', '#fef2cc', '#fde6a1', '#fcd970', '#facc45', '#f8c123', '#f5b700', '#dfa400', '#a87600', '#714e00'],
    dark: ['#ececee', '#c9c9cf', '#a4a4ad', '#74747e', '#35353c', '#2a2a30', '#222227', '#19191d', '#121215', '#0c0c0e'],
    red: ['#fef2f2', '#fee2e2', '#fecaca', '#fca5a5', '#f87171', '#ef4444', '#c81e1e', '#b01818', '#991b1b', '#7f1d1d'],
  },
  components: {
    Anchor: { defaultProps: { underline: 'always' } },
    Modal: { defaultProps: { centered: true, closeButtonProps: { 'aria-label': 'Close' } } },
    Drawer: { defaultProps: { closeButtonProps: { 'aria-label': 'Close' } } },
    Notification: { defaultProps: { closeButtonProps: { 'aria-label': 'Dismiss' } } },
    Switch: { defaultProps: { withThumbIndicator: false } },
    NumberInput: { defaultProps: { hideControls: true } },
    Select: { defaultProps: { checkIconPosition: 'right' } },
  },
});

/** Mantine's own greys and reds are too faint to read by WCAG's measure. */
export const themeVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-dimmed': '#5f636b',
    '--mantine-color-placeholder': '#6d7178',
    '--mantine-color-error': '#b91c1c',
    '--mantine-color-anchor': '#805800',
    '--mantine-color-default-border': '#e0e1e4',
  },
  dark: {
    '--mantine-color-placeholder': '#93939d',
    '--mantine-color-error': '#fca5a5',
    '--mantine-color-anchor': '#facc45',
  },
});
