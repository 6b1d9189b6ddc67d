import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbid = (message, ...patterns) => ({
  'no-restricted-imports': ['error', { patterns: patterns.map((regex) => ({ regex, message })) }],
});
const PACKAGES = '^[^.]';

export default typescript.config(
  { ignores: ['build', 'dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['test/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['{asm,src,hosts}/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },

  // Imports run one way: hosts → src → the kernels' interface.
  { files: ['asm/**'], rules: forbid('Kernels import only kernels.', PACKAGES, '/(src|hosts|test|build)/') },
  {
    files: ['src/**'],
    rules: forbid('src/ imports only src/ and asm/interface/.', PACKAGES, '/(hosts|test|build)/', '/asm/(?!interface/)'),
  },
  { files: ['hosts/**'], rules: forbid('Hosts reach the kernels through their interface.', '/asm/(?!interface/)', '/test/') },
  {
    files: ['hosts/phone/**', 'hosts/node/{simulator,virtual,export,charts,library}/**', 'hosts/node/*.ts'],
    rules: forbid('This code also runs in a browser.', '^node:', '/asm/(?!interface/)', '/test/'),
  },
  {
    files: ['hosts/{esp32,xs}/**/*.ts'],
    rules: forbid('This code runs on XS.', '^node:', '/(node|phone|test)/', '/asm/(?!interface/)'),
  },
);
