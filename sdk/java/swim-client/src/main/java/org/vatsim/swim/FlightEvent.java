package org.vatsim.swim;

import com.google.gson.annotations.SerializedName;
import java.time.Instant;

/** Something that a flight did. A field that the event does not carry is null. */
public final class FlightEvent {
  private String callsign;
  private long flightUid;
  private String gufi;
  @SerializedName("dep") private String departure;
  @SerializedName("arr") private String arrival;
  private Instant offUtc;
  private Instant inUtc;

  private FlightEvent() {}

  public String getCallsign() {
    return callsign;
  }

  public long getFlightUid() {
    return flightUid;
  }

  public String getGufi() {
    return gufi;
  }

  public String getDeparture() {
    return departure;
  }

  public String getArrival() {
    return arrival;
  }

  public Instant getOffUtc() {
    return offUtc;
  }

  public Instant getInUtc() {
    return inUtc;
  }
}
