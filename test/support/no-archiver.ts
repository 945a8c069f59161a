// What CDKTF gets when it imports `archiver`. Only a zipped asset needs that package, and loading it into the sandbox
// would be a large part of loading CDKTF, for each test file.
export = () => {
  throw new Error('Tests cannot zip an asset. Take archiver out of moduleNameMapper in .projenrc.ts.');
};
