declare module 'jstat' {
  const jStat: {
    studentt: { cdf(t: number, degrees: number): number; inv(p: number, degrees: number): number };
    beta: { inv(p: number, alpha: number, beta: number): number };
    chisquare: { cdf(x: number, degrees: number): number };
    tukey: { inv(p: number, means: number, degrees: number): number };
  };
  export default jStat;
}
