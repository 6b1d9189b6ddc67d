// Writes the TypeScript interface of a kernel module from the declarations of its exports.

/**
 * The parts of the AssemblyScript compiler's program that are read here.
 * @typedef {{ range: { start: number, source: { text: string, internalPath: string } } }} Node
 * @typedef {{ name: Node, type: Node }} Parameter
 * @typedef {{ declaration: Node & { signature?: { parameters: Parameter[], returnType: Node } } }} Element
 * @typedef {{ exports: Map<string, Element> | null, exportsStar: File[] | null }} File
 * @typedef {{ filesByName: Map<string, File> }} Program
 */

const NUMBER = /^([iu](8|16|32|size)|f32|f64)$/;

/**
 * @param {File} file
 * @returns {[string, Element][]}
 */
function exportsOf(file) {
  return [...(file.exports ?? []), ...(file.exportsStar ?? []).flatMap(exportsOf)];
}

/**
 * An export's type is a number, a flag, or an enum of asm/interface.
 * @param {Program} program
 * @param {Node} node
 * @param {string} flagType
 */
function typeOf(program, node, flagType) {
  const name = String(node.range);
  if (name === 'void') return name;
  if (name === 'bool') return flagType;
  if (NUMBER.test(name)) return 'number';
  for (const [path, file] of program.filesByName) {
    if (path.startsWith('asm/interface/') && file.exports?.has(name)) return `import('../${path}.js').${name}`;
  }
  throw new Error(`${node.range.source.internalPath}.ts: an export cannot take or return "${name}"`);
}

/** @param {Node} declaration */
function commentOf({ range }) {
  const comment = /\/\*\*((?!\*\/)[^])*\*\/\n$/.exec(range.source.text.slice(0, range.start));
  return comment ? `  ${comment[0]}` : '';
}

/**
 * @param {Program} program
 * @param {string} module
 * @returns {string} The module's member of `KernelExports`.
 */
export function describeExports(program, module) {
  const entry = /** @type {File} */ (program.filesByName.get(`asm/modules/${module}`));
  const members = exportsOf(entry).map(([name, { declaration }]) => {
    const { signature } = declaration;
    if (!signature) throw new Error(`asm/modules/${module}.ts may export only functions, but "${name}" is not one`);
    const parameters = signature.parameters.map((each) => `${each.name.range}: ${typeOf(program, each.type, 'boolean')}`);
    return `${commentOf(declaration)}  ${name}(${parameters.join(', ')}): ${typeOf(program, signature.returnType, '0 | 1')};\n`;
  });
  return `${module}: {\n${members.join('')}};\n`;
}
