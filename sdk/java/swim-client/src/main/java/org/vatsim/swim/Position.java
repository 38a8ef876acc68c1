package org.vatsim.swim;

import com.google.gson.annotations.SerializedName;

/** Where a flight is: one row of a batch. */
public final class Position {
  private String callsign;
  private long flightUid;
  private double latitude;
  private double longitude;
  private int altitudeFt;
  private int groundspeedKts;
  private int headingDeg;
  private int verticalRateFpm;
  private String currentArtcc;
  @SerializedName("dep") private String departure;
  @SerializedName("arr") private String arrival;
  private String phase;

  private Position() {}

  public String getCallsign() {
    return callsign;
  }

  public long getFlightUid() {
    return flightUid;
  }

  public double getLatitude() {
    return latitude;
  }

  public double getLongitude() {
    return longitude;
  }

  public int getAltitudeFt() {
    return altitudeFt;
  }

  public int getGroundspeedKts() {
    return groundspeedKts;
  }

  public int getHeadingDeg() {
    return headingDeg;
  }

  public int getVerticalRateFpm() {
    return verticalRateFpm;
  }

  public String getCurrentArtcc() {
    return currentArtcc;
  }

  public String getDeparture() {
    return departure;
  }

  public String getArrival() {
    return arrival;
  }

  public String getPhase() {
    return phase;
  }
}
