package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * A step in a browser's sign-in. Each step sets one of the three fields.
 *
 * @param url a link that works once
 * @param code the code from that link
 * @param credential what the page then sends as its bearer token
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SignIn(@Nullable String url, @Nullable String code, @Nullable String credential) {}
