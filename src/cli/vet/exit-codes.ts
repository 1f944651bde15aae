/** cargo-vet exits with this for failed vetting and for every error alike. */
export const FAILED = 255;

export const MISUSED = 2;
