// Built as a file of its own, which is evaluated anew for each test file that uses chai.
export * from 'chai';
