package dev.rallish.api.http;

/** What the body of a request or of a response contains. */
sealed interface BodyContent {

  /** One record of the contract, as JSON. */
  record One(Class<? extends Record> type) implements BodyContent {}

  /** A JSON array of records. */
  record Many(Class<? extends Record> type) implements BodyContent {}

  /** Content that has no rallish schema. */
  record Media(String mediaType) implements BodyContent {}
}
