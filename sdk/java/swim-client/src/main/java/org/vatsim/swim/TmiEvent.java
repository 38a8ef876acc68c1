package org.vatsim.swim;

import java.time.Instant;

/** A traffic management program that was issued, revised or released. */
public final class TmiEvent {
  private String programId;
  private String programType;
  private String airport;
  private Instant startTime;
  private Instant endTime;
  private String reason;

  private TmiEvent() {}

  public String getProgramId() {
    return programId;
  }

  public String getProgramType() {
    return programType;
  }

  public String getAirport() {
    return airport;
  }

  public Instant getStartTime() {
    return startTime;
  }

  public Instant getEndTime() {
    return endTime;
  }

  public String getReason() {
    return reason;
  }
}
