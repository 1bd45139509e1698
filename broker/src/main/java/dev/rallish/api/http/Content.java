package dev.rallish.api.http;

/** What the body of a request or of a response contains. */
sealed interface Content {

  /** One record of the contract, as JSON. */
  record One(Class<? extends Record> type) implements Content {}

  /** A JSON array of records. */
  record Many(Class<? extends Record> type) implements Content {}

  /** Content that has no rallish schema. */
  record Media(String mediaType) implements Content {}
}
