declare module "#auth-utils" {
  interface User {
    id: number;
    organisationId: number;
    email: string;
  }
}

export {};
